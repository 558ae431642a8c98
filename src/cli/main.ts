#!/usr/bin/env node
import { fstatSync, rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { descriptorOf, watchUnfinished } from '../formats/output.js';
import { codeOf, InputError, messageOf, withoutPasswords } from '../support/errors.js';
import { parseArguments } from './arguments.js';
import { COMMANDS } from './commands.js';
import { printable, TerminalProgress } from './terminal.js';

const OUTGROWN = /maximum size exceeded|^Invalid (string|array|typed array) length|allocation failed|memory limit/;
const LARGE_HEAP = 300 * 2 ** 20;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** V8 lets a heap grow to four times what is alive before it collects. That is quick, but for a million rows it is gigabytes. */
function collectEarlierWhenLarge(): void {
  const timer = setInterval(() => {
    if (getHeapStatistics().used_heap_size < LARGE_HEAP) return;
    setFlagsFromString('--heap-growing-percent=20');
    clearInterval(timer);
  }, 200).unref();
}

/** A handler is installed only while files are being written. At any other time a signal ends even a busy process at once. */
function removeUnfinishedOnSignal(): void {
  let unfinished: ReadonlySet<string> = new Set();
  const handler = (signal: (typeof SIGNALS)[number]): void => {
    for (const file of unfinished) rmSync(file, { force: true });
    process.exit(128 + constants.signals[signal]);
  };
  watchUnfinished((files) => {
    for (const signal of SIGNALS) {
      process.off(signal, handler);
      if (files.size > 0) process.on(signal, handler);
    }
    unfinished = files;
  });
}

/** Node's own stream to a file takes a write that was cut short for a whole one. */
function print(text: string): void {
  if (!fstatSync(1).isFile()) return void process.stdout.write(text);
  try {
    writeFileSync(1, text);
  } catch (error) {
    throw new Error(
      `standard output could not be written in full (${messageOf(error)}). Free some space, and try again.`,
      { cause: error },
    );
  }
}

async function main(): Promise<void> {
  const request = await parseArguments(process.argv.slice(2), COMMANDS);
  if (typeof request === 'string') return print(`${request}\n`);
  const { command, operands, options, json, quiet } = request;
  const progress = new TerminalProgress(process.stderr, quiet);
  try {
    const result = await command.run(operands, options, progress);
    // Where the facts go to standard output, they have it to themselves.
    const isTaken = !json && typeof options.out === 'string' && descriptorOf(options.out) === 1;
    const text = `${printable(json ? JSON.stringify(result.json, null, 2) : result.text)}\n`;
    if (isTaken) process.stderr.write(text);
    else print(text);
    process.exitCode = result.status;
  } finally {
    progress.close();
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE')
    process.stderr.write(`lacuna: standard output could not be written (${messageOf(error)}).\n`);
  process.exit(codeOf(error) === 'EPIPE' ? 0 : 1);
});
// Nobody may be reading the progress any more, and that is no reason to lose the work.
process.stderr.on('error', () => {});
collectEarlierWhenLarge();
removeUnfinishedOnSignal();
try {
  await main();
} catch (error) {
  const trace = process.env.LACUNA_DEBUG && error instanceof Error ? error.stack : undefined;
  const advice = OUTGROWN.test(messageOf(error))
    ? '. The work has outgrown Node.js or the memory: docs/scale.md lists the limits.'
    : '';
  process.stderr.write(`lacuna: ${printable(withoutPasswords(trace ?? messageOf(error)))}${advice}\n`);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
