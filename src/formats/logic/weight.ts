// A weight may be an expression, such as `log(0.9 / 0.1)`. It is parsed here, and never run as code.

const FUNCTIONS = new Map<string, (value: number) => number>([
  ['log', Math.log],
  ['ln', Math.log],
  // ProbCog's logarithm, which is finite at 0.
  ['logx', (value) => (value === 0 ? -100 : Math.log(value))],
  ['exp', Math.exp],
  ['sqrt', Math.sqrt],
]);
const MOST_DEPTH = 50;

/** The value, and the offset after it. */
type Parsed = [value: number, end: number] | undefined;

/** The longest expression at the start of a statement. What follows an operator and is no number is left to the formula: `1 *Rain(d)`. */
export function leadingWeight(text: string, from: number, isPredicate: (name: string) => boolean): Parsed {
  const match = (pattern: RegExp, at: number): RegExpExecArray | null => ((pattern.lastIndex = at), pattern.exec(text));
  const chain = (operators: RegExp, next: (at: number) => Parsed, at: number): Parsed => {
    let left = next(at);
    for (
      let operator, right;
      left && (operator = match(operators, left[1])) && (right = next(left[1] + operator[0].length));
    ) {
      const [a, b] = [left[0], right[0]];
      left = [{ '+': a + b, '-': a - b, '*': a * b }[operator[1]] ?? a / b, right[1]];
    }
    return left;
  };
  const sum = (at: number, depth: number): Parsed =>
    chain(/\s*([-+])/y, (own) => chain(/\s*([*/])/y, (inner) => operand(inner, depth), own), at);
  const operand = (at: number, depth: number): Parsed => {
    const [whole, sign, number, name] =
      match(/\s*([-+−]?)\s*(?:((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?![\w.])|(\w*)\()/iy, at) ?? [];
    if (whole === undefined || depth > MOST_DEPTH) return undefined;
    const factor = sign === '' || sign === '+' ? 1 : -1;
    if (number) return [factor * Number(number), at + whole.length];
    const apply = name === '' ? Number : isPredicate(name) ? undefined : FUNCTIONS.get(name);
    const inner = apply && sum(at + whole.length, depth + 1);
    const closing = inner && match(/\s*\)/y, inner[1]);
    return apply && inner && closing ? [factor * apply(inner[0]), inner[1] + closing[0].length] : undefined;
  };
  return sum(from, 0);
}
