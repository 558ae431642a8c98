import { SingleBar } from 'cli-progress';
import { escaped, withoutPasswords } from '../support/errors.js';
import type { Progress, Step } from '../support/progress.js';

/** Spells out the control and direction characters in users' text, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, escaped);
}

const BAR_STEPS = 1000;
const PLAIN_EVERY_MILLISECONDS = 10_000;

/** Bars on a terminal, and plain lines elsewhere. `quiet` leaves only the warnings. */
export class TerminalProgress implements Progress {
  private bar: SingleBar | undefined;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly quiet: boolean,
  ) {}

  start(label: string, total: number): Step {
    const started = performance.now();
    let lastLine = started;
    let done = 0;
    let finished = this.quiet;
    const bar = this.stream.isTTY && !this.quiet ? this.openBar(label) : undefined;
    return {
      advance: (amount = 1) => {
        done += amount;
        const share = total > 0 ? Math.min(1, done / total) : 0;
        bar?.update(Math.floor(share * BAR_STEPS));
        if (bar || finished || performance.now() - lastLine < PLAIN_EVERY_MILLISECONDS) return;
        lastLine = performance.now();
        this.line(`${label}: ${Math.floor(100 * share)}%`);
      },
      finish: () => {
        if (finished) return;
        finished = true;
        this.close();
        const seconds = ((performance.now() - started) / 1000).toFixed(1);
        // A hundred small tables would bury the warnings. A label's remark, as on resumed tasks, is still worth a line.
        if (Number(seconds) > 0 || label.endsWith(')')) this.line(`${label}: ${seconds} s`);
      },
    };
  }

  warn(message: string): void {
    this.line(`warning: ${message}`);
  }

  tell(message: string): void {
    if (!this.quiet) this.line(message);
  }

  close(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private line(text: string): void {
    this.stream.write(`${this.bar ? '\r\x1b[2K' : ''}${printable(withoutPasswords(text))}\n`);
  }

  /** The cursor and line wrapping are left alone, so that Ctrl-C needs no handler to restore them. */
  private openBar(label: string): SingleBar {
    this.close();
    this.bar = new SingleBar({
      stream: this.stream,
      format: `${printable(label).padEnd(22)} {bar} {percentage}% {duration_formatted}`,
      barsize: 30,
      barCompleteChar: '█',
      barIncompleteChar: '░',
      clearOnComplete: true,
      linewrap: true,
      hideCursor: false,
    });
    this.bar.start(BAR_STEPS, 0);
    return this.bar;
  }
}
