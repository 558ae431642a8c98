import { warnOfIdleSeed } from '../commands/runtime/idle-options.js';
import type { Model } from '../completion/model.js';
import type { OptionGroup, Options } from '../support/options.js';
import type { Progress } from '../support/progress.js';

/** A result, for `--json` and for a person. */
export interface Outcome {
  json: object;
  text: string;
  /** Which model the command learned or used, if any. */
  model?: Model['scorer'];
  /** The exit status, if it is not 0. */
  status?: number;
}

export interface Command {
  name: string;
  /** What `--help` lists it under. */
  heading?: string;
  /** As `--help` shows them. */
  operands: string;
  summary: string;
  example: string;
  options: OptionGroup;
  required: string[];
  /** It takes `--seed` like every command, and draws nothing at random. */
  isDeterministic?: boolean;
  /** Alchemy's one-letter flags, and the options that they stand for. */
  letters?: Record<string, string>;
  run(operands: string[], options: Record<string, unknown>, progress: Progress): Promise<Outcome>;
}

interface Definition<Group, Required extends keyof Group> extends Omit<Command, 'options' | 'required' | 'run'> {
  options: Group;
  required: Required[];
  run(operands: string[], options: Options<Group> & Record<Required, string>, progress: Progress): Promise<Outcome>;
}

/** Gives `run` the types of its own options. The argument parser checks them against the same table. */
export function command<const Group extends OptionGroup, Required extends keyof Group & string = never>(
  definition: Definition<Group, Required>,
): Command {
  return {
    ...definition,
    async run(operands, options, progress) {
      if (definition.isDeterministic) warnOfIdleSeed({ ...options, progress });
      const { json, model, ...rest } = await (definition as Command).run(operands, options, progress);
      if (model) progress.tell?.(`Model: ${model}.`);
      return { json: { ...json, ...(model && { model }) }, ...rest };
    },
  };
}
