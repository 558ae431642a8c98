// Runs each engine for a review, the quick ones first, and adds its changes to the queue.
import { LEAST_RIVAL } from '../../completion/constants.js';
import { learnDefaultModel } from '../../completion/learn-default.js';
import type { RankingModel } from '../../completion/model.js';
import { Answerer } from '../../completion/questions.js';
import { CellJob } from '../../completion/records/cell-job.js';
import { Filler } from '../../completion/records/filler.js';
import { cellOf, grouped, type Proposals } from '../../completion/records/proposals.js';
import { corrected, isRecorded, withDecided } from '../../completion/review/decisions.js';
import type { Kind, Section } from '../../completion/review/worklist.js';
import type { Context } from '../../parallel/runner.js';
import type { GivenOptions } from '../../support/idle-options.js';
import { groupBy } from '../../support/lists.js';
import type { Settings } from '../../support/options.js';
import type { COMPLETE_OPTIONS } from '../complete.js';
import { completionJob } from '../engine-choice.js';
import { proposeMerges } from '../match.js';
import { judgesLinks, proposeRepairs } from '../repair.js';
import type { Review } from './review.js';

export async function findChanges(
  review: Review,
  given: RankingModel | undefined,
  settings: Settings<typeof COMPLETE_OPTIONS>,
  options: GivenOptions,
  context: Context,
): Promise<void> {
  const { dataset, status, directory } = review;
  const { constraints } = review.options;
  // Merged records stay apart here, so that their merges stay in the queue and can be taken back.
  const verdicts = [...review.verdicts.values()].filter(({ action }) => action !== 'merge');
  const quiet = { ...context, progress: { ...context.progress, warn: (): void => {} } };
  const find = async (kind: Kind, work: () => Promise<Section | undefined>): Promise<void> => {
    const section = await work();
    if (section) review.add(section);
    for (const own of status.kinds) own.isReady ||= own.kind === kind;
    status.version++;
    // The page gets its answers before the next engine takes the thread.
    await new Promise((resolve) => setTimeout(resolve));
  };
  const isWanted = settings.values && !settings.relation;
  const { dataset: right, onOffers } = corrected(dataset, verdicts);
  const job = completionJob(
    right,
    { model: given, constraints, decisions: onOffers, isForReview: true },
    settings,
    options,
    context,
  );
  const repairs = (model?: RankingModel): Promise<void> =>
    find('repair', async () =>
      isWanted
        ? sectionOf(
            'repair',
            (await proposeRepairs(dataset, { model, constraints, verdicts }, { ...settings, column: undefined }, quiet))
              .proposals,
            settings,
          )
        : undefined,
    );

  await find('fill', async () => {
    if (!isWanted) return undefined;
    const cells = new CellJob(withDecided(dataset, verdicts).merged(), settings.seed, given?.lookUps);
    const { proposals } = await new Filler(cells, { ...settings, constraints, verdicts }, quiet.progress).fill(quiet);
    // A graph's links are the ranker's to offer.
    return sectionOf(
      'fill',
      proposals,
      settings,
      (relation) => !directory.relation(relation).isLink || !!directory.tables.columnOf(relation),
    );
  });
  await find('merge', async () =>
    isWanted
      ? sectionOf(
          'merge',
          (await proposeMerges([dataset], verdicts, { ...settings, isAcross: true }, quiet)).proposals,
          settings,
        )
      : undefined,
  );
  const waitsForRanker = judgesLinks(dataset);
  if (!waitsForRanker) await repairs(given);
  await find('add', async () => {
    const learned = given
      ? { model: given }
      : await learnDefaultModel(job.target.on, undefined, settings, context, job.target);
    const { completion, reasonsOf, review: own } = await job.finish(learned);
    if (!own) throw new Error('A review needs a completion with probabilities.');
    review.links = {
      completion,
      reasonsOf,
      review: own,
      model: learned.model,
      ranker: own.verdicts.ranker,
      answerer: new Answerer(own.verdicts),
    };
    const { facts: changes, patterns = [] } = completion;
    const revise: Section['revise'] = (all) =>
      own.revise(
        all.filter((one) => !one.action && directory.relation(one.relation).isLink && !isRecorded(dataset, one)),
      );
    return { kind: 'add', changes, patterns, revise };
  });
  if (waitsForRanker) await repairs(review.links?.model);
}

/** For each cell its best change. The others are its rivals. */
function sectionOf(
  kind: Kind,
  proposals: Proposals,
  { minProbability, top }: { minProbability: number; top?: number },
  isWanted: (relation: string) => boolean = () => true,
): Section {
  const all = proposals.all
    .filter(({ change }) => isWanted(change.relation))
    .sort((a, b) => b.change.probability - a.change.probability);
  const cells = groupBy(all, ({ cell }) => cell);
  const chosen = all
    .filter((own) => own.change.probability >= minProbability && (!own.cell || cells.get(own.cell)?.[0] === own))
    .slice(0, top);
  // The first verdict should not wait for the index of the changes.
  proposals.find({});
  // A verdict visits every change of its topic, so what it needs of them lies in flat arrays.
  const topics = new Map(
    Array.from(
      groupBy(chosen.keys(), (i) => chosen[i].topic),
      ([topic, own]) => [topic, groupBy(own, (i) => chosen[i].pattern.sentence)],
    ),
  );
  const priors = Float64Array.from(chosen, (own) => own.change.probability);
  const probabilities = chosen.map((own) => proposals.probabilityOf(own));
  return {
    ...{ kind, ...grouped(chosen), proposals: chosen },
    revise(revisions) {
      for (const topic of proposals.revise(revisions))
        for (const [pattern, members] of topics.get(topic) ?? [])
          for (const i of members) probabilities[i] = proposals.taught(topic, pattern, priors[i]);
      return probabilities;
    },
    rivalsOf: (change) =>
      (cells.get(cellOf(change)) ?? [])
        .map((own) => own.change)
        .filter(({ tail, probability }) => tail !== change.tail && probability >= LEAST_RIVAL / 2),
  };
}
