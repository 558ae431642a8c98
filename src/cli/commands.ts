import type { Command } from './command.js';
import { datasetsCommand, generateCommand, splitCommand, statsCommand } from './data-commands.js';
import { evaluateCommand, inferCommand, learnCommand, mineCommand, runCommand } from './model-commands.js';

/** In the order that `--help` lists them. */
export const COMMANDS: Command[] = [
  runCommand,
  statsCommand,
  splitCommand,
  mineCommand,
  learnCommand,
  inferCommand,
  evaluateCommand,
  generateCommand,
  datasetsCommand,
];
