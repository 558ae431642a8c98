// The files that `run` writes.
import { join } from 'node:path';
import type { Model } from '../../completion/model.js';
import type { NewFact } from '../../completion/result.js';
import type { Ranking } from '../../evaluation/protocol.js';
import { checkNamesFit, factFile } from '../../formats/fact-writer.js';
import { modelFiles, modelPaths } from '../../formats/models/model-folder.js';
import { checkFolderFiles, type FORCING, writeFolderFiles } from '../../formats/output-folder.js';
import { checkOutputs, jsonFile } from '../../formats/output.js';
import { rankingLines } from '../../formats/rankings.js';
import type { Dataset } from '../../graph/dataset.js';
import type { Settings } from '../../support/options.js';
import type { Progress } from '../../support/progress.js';
import type { RUNNING } from '../options.js';

export class RunFolder {
  private readonly model: string;
  private readonly facts: string;
  private readonly metrics: string;
  private readonly report: string;

  constructor(
    folder: string,
    private readonly settings: Settings<typeof RUNNING & typeof FORCING> & { reasons: boolean },
  ) {
    [this.model, this.facts, this.metrics, this.report] = ['model', 'facts.tsv', 'metrics.json', 'report.html'].map(
      (name) => join(folder, name),
    );
  }

  /** Refuses, before any work, to write over an input or a stranger's file, or names that the files cannot hold. */
  check({ content }: Dataset, info?: string): void {
    const { model, facts, metrics, report, settings } = this;
    const { rules, constraints, decisions, skip } = settings;
    this.checkInputs([...content.paths, rules, constraints, decisions, info]);
    const own = [...modelPaths(model).slice(0, 2), metrics];
    checkFolderFiles([...modelPaths(model), metrics, report, ...(skip ? [] : [facts])], own, settings);
    if (!skip)
      checkNamesFit(facts, content.names, 'Pass --skip complete, and then write a .csv file with "lacuna complete".');
  }

  checkInputs(inputs: (string | undefined)[]): void {
    checkOutputs([...modelPaths(this.model), this.facts, this.metrics, this.report, this.settings.rankings], inputs);
  }

  write(
    {
      model,
      result,
      report,
      facts,
      rankings,
    }: { model: Model; result: object; report: string; facts?: NewFact[]; rankings?: Iterable<Ranking> },
    options: { force?: boolean; progress?: Progress },
  ): Promise<void> {
    const { reasons, rankings: path } = this.settings;
    return writeFolderFiles(
      [
        ...modelFiles(this.model, model),
        jsonFile(this.metrics, result),
        { path: this.report, content: [report] },
        ...(facts ? [factFile(this.facts, facts, { table: reasons ? 'reasons' : 'probabilities' })] : []),
      ],
      options,
      ...(rankings && path ? [{ path, content: rankingLines(rankings) }] : []),
    );
  }
}
