import type { Command } from './command.js';
import { auditCommand, completeCommand, explainCommand, predictCommand } from './completion-commands.js';
import { convertCommand, datasetsCommand, generateCommand, splitCommand, statsCommand } from './data-commands.js';
import { constraintsCommand, gapsCommand } from './insight-commands.js';
import { learnCommand, mineCommand, runCommand, tuneCommand } from './model-commands.js';
import { countCommand, crossValidateCommand, inferCommand } from './program-commands.js';
import { applyCommand, fillCommand, matchCommand, repairCommand } from './record-commands.js';
import { benchmarkCommand, evaluateCommand, rulesCommand } from './research-commands.js';
import { serveCommand } from './serve-command.js';
import { workerCommand } from './worker-command.js';

/** In the order that `--help` lists them. */
export const COMMANDS: Command[] = [
  completeCommand,
  fillCommand,
  repairCommand,
  matchCommand,
  serveCommand,
  applyCommand,
  runCommand,
  predictCommand,
  explainCommand,
  auditCommand,
  gapsCommand,
  constraintsCommand,
  statsCommand,
  convertCommand,
  splitCommand,
  mineCommand,
  learnCommand,
  inferCommand,
  countCommand,
  evaluateCommand,
  benchmarkCommand,
  rulesCommand,
  crossValidateCommand,
  tuneCommand,
  generateCommand,
  datasetsCommand,
  workerCommand,
];
