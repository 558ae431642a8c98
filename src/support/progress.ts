export interface Step {
  advance(amount?: number): void;
  finish(): void;
}

/** Where long work reports to. The library itself never prints. */
export interface Progress {
  start(label: string, total: number): Step;
  warn(message: string): void;
  /** News that is no warning. */
  tell?(message: string): void;
}

const idle: Step = { advance() {}, finish() {} };

export const silent: Progress = { start: () => idle, warn() {} };
