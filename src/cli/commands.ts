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

/** By who uses them, in the order that `--help` lists them. */
const GROUPS: Record<string, Command[]> = {
  'To improve your data': [completeCommand, fillCommand, repairCommand, matchCommand, serveCommand, applyCommand],
  'To look into it': [
    statsCommand,
    predictCommand,
    explainCommand,
    auditCommand,
    gapsCommand,
    constraintsCommand,
    convertCommand,
  ],
  'To benchmark': [
    benchmarkCommand,
    runCommand,
    learnCommand,
    evaluateCommand,
    tuneCommand,
    splitCommand,
    datasetsCommand,
    generateCommand,
  ],
  'To weigh rules, and for Markov logic': [rulesCommand, mineCommand, inferCommand, countCommand, crossValidateCommand],
  'To share the work among machines': [workerCommand],
};

export const COMMANDS: Command[] = Object.entries(GROUPS).flatMap(([heading, all]) =>
  all.map((own) => ({ ...own, heading })),
);
