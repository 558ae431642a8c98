import type { TaskKind } from '../parallel/task.js';
import { repairColumn, type RepairInput, type RepairOutput } from './channel.js';
import { fillColumn, type FillInput, type FillOutput, type FillSettings } from './filling.js';

export const fillTask: TaskKind<FillSettings, FillInput, FillOutput> = {
  name: 'fill column',
  prepare: (_graphs, settings) => (input) => fillColumn(input, settings),
};

export const repairTask: TaskKind<{ seed: number }, RepairInput, RepairOutput> = {
  name: 'repair column',
  prepare:
    (_graphs, { seed }) =>
    (input) =>
      repairColumn(input, seed),
};

export const CELL_TASKS = [fillTask, repairTask];
