// How a workbook shows a number: as a date, a time, a code with leading zeros, or as it is (ECMA-376, part 1, 18.8.30).

export interface CellFormat {
  hasDate?: boolean;
  /** Whether it shows a time, and how much of it. A `span` may be more than a day. */
  time?: 'minutes' | 'seconds' | 'span';
  /** A pattern such as `00000` or `000-0000`. */
  digits?: string;
}

const DAY = 86_400_000;

/** The formats that a workbook need not spell out. Those from 27 on are East Asian. */
export function builtInCode(id: number): string {
  const within = (from: number, to: number): boolean => id >= from && id <= to;
  if (within(14, 17) || within(27, 31) || within(34, 36) || within(50, 58)) return 'ymd';
  return (
    {
      18: 'h:mm',
      19: 'h:mm:ss',
      20: 'h:mm',
      21: 'h:mm:ss',
      22: 'ymd h:mm',
      32: 'h:mm',
      33: 'h:mm:ss',
      45: 'mm:ss',
      46: '[h]:mm:ss',
      47: 'mm:ss',
    }[id] ?? ''
  );
}

export function cellFormatOf(code: string): CellFormat {
  const [first] = code.split(';');
  const digits = first.replace(/["\\]/g, '');
  if (/^0[0 -]*0$/.test(digits)) return { digits };
  const signs = first.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|AM\/PM|e[-+]/gi, '');
  const time = /\[[hms]+\]/i.test(signs)
    ? 'span'
    : /s/i.test(signs)
      ? 'seconds'
      : /h/i.test(signs)
        ? 'minutes'
        : undefined;
  return { time, hasDate: /[yd]/i.test(signs) || (!time && /m/i.test(signs)) };
}

/** The day whose number is 0. The usual system counts a 29 February 1900 that never was. */
function epochOf(serial: number, is1904: boolean): number {
  return is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
}

/** Dates are written as in ISO 8601, whatever the order in the sheet. Other numbers are not rounded. */
export function shownNumber(stored: string, { hasDate, time, digits }: CellFormat, is1904: boolean): string {
  const number = Number(stored);
  if ((hasDate || time) && number >= 0 && number < 3e6) {
    const elapsed = Math.round(number * 86_400) * 1000;
    const [date, clock] = new Date(epochOf(number, is1904) + elapsed).toISOString().split(/[T.]/);
    if (hasDate && clock === '00:00:00') return date;
    if (time === 'span') return `${Math.floor(elapsed / 3_600_000)}${clock.slice(2)}`;
    return [hasDate && date, time && (time === 'minutes' && clock.endsWith(':00') ? clock.slice(0, 5) : clock)]
      .filter(Boolean)
      .join(' ');
  }
  if (digits && /^\d+$/.test(stored)) {
    const left = [...stored];
    const filled = [...digits].reverse().map((sign) => (sign === '0' ? (left.pop() ?? '0') : sign));
    return left.join('') + filled.reverse().join('');
  }
  // A whole number keeps its digits. A fraction is stored with more of them than the sheet shows.
  return /^-?\d+$/.test(stored) ? stored : String(Number(number.toPrecision(15)));
}

/** The number of an ISO date or time. NaN for any other text. */
export function serialOf(text: string, is1904: boolean): number {
  const [, date, hours = '0', minutes = '0', seconds = '0'] =
    /^(\d{4}-\d\d-\d\d)?[T ]?(?:(\d+):(\d\d)(?::([\d.]+))?)?Z?$/.exec(text) ?? [];
  if (!date && !/^T?\d+:/.test(text)) return NaN;
  const days = date ? (Date.parse(date) - epochOf(date < '1900-03' ? 0 : 60, is1904)) / DAY : 0;
  return days + (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) / 86_400;
}

/** What a cell of this format stores to show the text, if any number does. */
export function storedNumber(text: string, format: CellFormat, is1904: boolean): string | undefined {
  const number =
    format.hasDate || format.time ? serialOf(text, is1904) : Number(format.digits ? text.replace(/[ -]/g, '') : text);
  const fits =
    Number.isFinite(number) && Math.abs(number) < 1e15 && shownNumber(String(number), format, is1904) === text;
  return fits ? String(number) : undefined;
}
