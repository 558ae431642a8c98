// The best few candidates of a query, with what the second stage knows of each. Both depend on the evidence alone.
import type { Background } from '../../evaluation/background.js';
import { bestCandidates, byFallingScore, type Candidate } from '../../evaluation/best-candidates.js';
import { scoreOf, type Scores } from '../../evaluation/scores.js';
import { isBackward, relationOf, reversed } from '../../graph/direction.js';
import { countBelow, grown } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { MOST_PRIOR_LOOKS, PEER_LIMITS, SETTLED, SHORTLIST } from '../constants.js';
import { Summary } from '../features/layout.js';
import type { RuleMatcher } from '../features/rule-matcher.js';
import { Column } from './columns.js';
import { type Likeness, likenessOf, Peer, Trait } from './likeness.js';
import { Nearness } from './nearness.js';

export class Shortlist {
  /** The candidates with their first-stage scores, best first. A query that the first stage settles has none. */
  candidates: Candidate[] = [];
  /** The log of the summed exponentials of the scores of all but the known answers. */
  logOpen = 0;
  private rows: Float32Array = new Float32Array(0);
  private background: Background | undefined;
  /** The log of the summed exponentials of the scores of all the other entities that are no known answer. */
  remainder = 0;
  readonly nearness: Nearness;
  readonly likeness: Likeness;
  /** By answer of the source's peers: its ridge value, and in `votes` its other sums. */
  private readonly voted: SparseVector;
  private votes: Float64Array = new Float64Array(0);
  private voters = 0;
  private worths: Float64Array = new Float64Array(0);
  /** By trait: its weight in the centre of the known answers. The source's own traits come first. */
  private readonly centre: SparseVector;
  private readonly listed: Marks;

  /** `hiddenPrior` gives the prior that a hidden answer would have without its fact. */
  constructor(
    private readonly matcher: RuleMatcher,
    private readonly hiddenPrior: (entity: number) => number,
  ) {
    const { graph, world, queryWork } = matcher;
    this.nearness = new Nearness(world, queryWork);
    this.likeness = likenessOf(graph, queryWork);
    this.voted = sparseVectorOf(graph.entityCount);
    this.centre = sparseVectorOf(graph.groupCount);
    this.listed = new Marks(graph.entityCount);
  }

  /** Whether an entity is a recorded answer of the query in hand, and not a hidden one. */
  readonly isKnown = (entity: number): boolean => {
    const { known, world, source, directed } = this.matcher;
    return known.has(entity) && !world.hidesEdge(source, directed, entity);
  };

  /** For the query that the matcher holds.  */
  draw(scores: Scores, logOpen: number): void {
    const { known, world, source } = this.matcher;
    const answers = known.size - world.hiddenCount;
    const { keys, values, size } = scores.reached;
    const sure = logOpen + Math.log(SETTLED.share);
    for (let i = 0; answers <= SETTLED.answers && i < size; i++) {
      if (values[i] < sure || this.isKnown(keys[i])) continue;
      this.candidates = [];
      return;
    }
    this.nearness.spreadFrom(source);
    this.vote();
    this.choose(
      scores,
      Math.ceil(
        Math.sqrt(this.matcher.queryWork) *
          Math.min(SHORTLIST.most, SHORTLIST.length + Math.floor(SHORTLIST.perAnswer * answers)),
      ),
    );
    const { candidates } = this;
    const listedShare = candidates.reduce((sum, { score }) => sum + Math.exp(score - logOpen), 0);
    this.remainder = logOpen + Math.log(Math.max(1e-9, 1 - listedShare));
    this.logOpen = logOpen;
    this.background = scores.background;
  }

  /** `Column.Count` features for each of these candidates. They hold until the next call. */
  describe(candidates = this.candidates): Float32Array {
    const size = candidates.length * Column.Count;
    this.rows = grown(this.rows, size).fill(0, 0, size);
    if (this.background) this.addRanks(candidates, this.background);
    this.addNearness(candidates);
    this.addLikeness(candidates);
    return this.rows.subarray(0, size);
  }

  /** The first stage's best, and a few that only nearness or the peers speak for. */
  private choose(scores: Scores, count: number): void {
    const { listed, nearness, voted } = this;
    const { graph, source, queryWork } = this.matcher;
    const candidates = bestCandidates(
      scores,
      count,
      (entity) => this.isKnown(entity) || graph.degree(entity) === 0,
      -Infinity,
      MOST_PRIOR_LOOKS,
    );
    listed.clear();
    listed.add(source);
    for (const { entity } of candidates) listed.add(entity);
    const { met } = nearness;
    const worths = (this.worths = grown(this.worths, Math.max(met.size, voted.size)));
    const others = Math.ceil(Math.sqrt(queryWork) * SHORTLIST.others);
    const add = (entity: number): number => candidates.push({ entity, score: scoreOf(scores, entity) });
    // The square of the rank times the root of the prior over the degree, which orders them alike.
    for (let i = 0; i < met.size; i++)
      if (met.keys[i] < graph.candidateCount)
        worths[i] = (nearness.rankAt(i) ** 2 * scores.background.shareOf(met.keys[i])) / graph.degree(met.keys[i]);
    this.takeBest(met, worths, others).forEach(add);
    this.takeBest(voted, voted.values, others).forEach(add);
    this.candidates = candidates.sort(byFallingScore);
  }

  /** The keys of highest positive worth that are neither listed nor known. They are listed from now on. */
  private takeBest({ keys, size }: SparseVector, worths: Float64Array, count: number): number[] {
    const { candidateCount } = this.matcher.graph;
    const best: number[] = [];
    let least = 0;
    for (let i = 0; i < size; i++) {
      if (!(worths[i] > least) || keys[i] >= candidateCount || this.listed.has(keys[i]) || this.isKnown(keys[i]))
        continue;
      let at = Math.min(best.length, count - 1);
      for (; at > 0 && worths[best[at - 1]] < worths[i]; at--) best[at] = best[at - 1];
      best[at] = i;
      if (best.length === count) least = worths[best[count - 1]];
    }
    for (const i of best) this.listed.add(keys[i]);
    return best.map((i) => keys[i]);
  }

  private vote(): void {
    const { graph, world, source, directed } = this.matcher;
    const { voted } = this;
    const { ints, floats, start, end: last } = this.likeness.peersOf(source, world);
    this.votes.fill(0, 0, 4 * voted.size);
    voted.clear();
    this.voters = 0;
    for (let peer = start; peer < last; peer += Peer.Size) {
      const group = graph.group(ints[peer + Peer.Entity], directed);
      if (group < 0) continue;
      const cosine = floats[peer + Peer.Cosine];
      const size = Math.min(graph.groupSize(group), PEER_LIMITS.answers);
      const votes = (this.votes = grown(this.votes, 4 * (voted.size + size)));
      this.voters += cosine;
      for (let edge = graph.firstEdge(group), end = edge + size; edge < end; edge++) {
        const at = 4 * voted.add(graph.targets[edge], floats[peer + Peer.SmoothRidge]);
        votes[at] += cosine;
        votes[at + 1] += cosine * cosine * cosine;
        votes[at + 2] = Math.max(votes[at + 2], cosine);
        votes[at + 3] += floats[peer + Peer.Ridge];
      }
    }
  }

  private addRanks(candidates: Candidate[], background: Background): void {
    const { rows, logOpen } = this;
    const { known, graph, world, firings, source, directed } = this.matcher;
    const size = graph.relationSize(relationOf(directed));
    const falling = Float64Array.from(this.candidates, ({ score }) => -score);
    candidates.forEach(({ entity, score }, i) => {
      const at = i * Column.Count;
      const lost = world.hidesEdge(source, directed, entity) ? 1 : 0;
      // Candidates that tie share a position, so that their ids cannot matter.
      rows[at + Column.Position] = countBelow(falling, -score, false);
      rows[at + Column.Score] = score;
      rows[at + Column.Gap] = -falling[0] - score;
      rows[at + Column.Share] = score - logOpen;
      const prior = lost ? this.hiddenPrior(entity) : background.scoreOf(entity);
      rows[at + Column.Lift] = score - prior;
      rows[at + Column.Prior] = prior - background.logTotal;
      rows[at + Column.Known] = known.size - world.hiddenCount;
      rows[at + Column.SourceDegree] = graph.degree(source) - world.hiddenCount;
      rows[at + Column.Degree] = graph.degree(entity) - lost;
      rows[at + Column.Uses] = graph.fanOut(entity, reversed(directed)) - lost;
      rows[at + Column.IsSource] = entity === source ? 1 : 0;
      rows[at + Column.RelationShare] = size / graph.factCount;
      rows[at + Column.FanOut] = size / Math.max(1, graph.sourceCount(directed));
      rows[at + Column.FanIn] = size / Math.max(1, graph.sourceCount(reversed(directed)));
      const slot = firings.slotOf(entity);
      for (let j = 0; slot >= 0 && j < Summary.PerCandidate; j++)
        rows[at + Column.Summaries + j] = firings.summaries[slot * Summary.PerCandidate + j];
    });
  }

  private addNearness(candidates: Candidate[]): void {
    const { rows, nearness } = this;
    const { graph, world, source, directed } = this.matcher;
    const rankOf = (entity: number): number => (entity === source ? 0 : nearness.rankAt(nearness.met.find(entity)));
    const highest = this.candidates.reduce((most, { entity }) => Math.max(most, rankOf(entity)), 1e-12);
    candidates.forEach(({ entity }, i) => {
      const at = i * Column.Count;
      const position = nearness.met.find(entity);
      const rank = rankOf(entity);
      rows[at + Column.PageRankShare] = rank / highest;
      rows[at + Column.PageRank] = rank;
      rows[at + Column.PageRankByDegree] = rank / Math.max(1, rows[at + Column.Degree]);
      rows[at + Column.Distance] = nearness.distanceAt(position) || FAR;
      rows[at + Column.AdamicAdar] = nearness.adamicAdarAt(position);
      if (nearness.distanceAt(position) !== 1) return;
      for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
        const step = graph.directedOf(group);
        if (graph.groupHas(group, entity) && !world.hidesEdge(source, step, entity))
          rows[at + (isBackward(step) === isBackward(directed) ? Column.LinksOut : Column.LinksIn)]++;
      }
    });
  }

  private addLikeness(candidates: Candidate[]): void {
    const { rows, likeness, centre, voted, votes } = this;
    const { world, source } = this.matcher;
    const own = likeness.traitsOf(source, world);
    centre.clear();
    for (let i = own.start; i < own.end; i += Trait.Size) centre.add(own.ints[i + Trait.Key], 0);
    const [ownTraits, ownWeight] = [centre.size, Math.fround(1 / own.norm)];
    this.findCentre();
    let highest = 0;
    for (let i = 0; i < voted.size; i++)
      if (voted.values[i] > highest && !this.isKnown(voted.keys[i])) highest = voted.values[i];
    candidates.forEach(({ entity }, i) => {
      const at = i * Column.Count;
      const { ints, floats, start, end, norm } = likeness.traitsOf(entity, world);
      let toSource = 0;
      let toCentre = 0;
      for (let j = start; j < end; j += Trait.Size) {
        const trait = centre.find(ints[j + Trait.Key]);
        if (trait < 0) continue;
        if (trait < ownTraits) toSource += floats[j + Trait.Square] * ownWeight;
        toCentre += floats[j + Trait.Square] * centre.values[trait];
      }
      rows[at + Column.Cosine] = toSource / norm;
      rows[at + Column.AnswerCentre] = toCentre / norm;
      if (toCentre > 0 && likeness.affordsAnswerPeers) this.addAnswerPeers(entity, at);
      rows[at + Column.RidgeGap] = highest - voted.get(entity);
      rows[at + Column.BothRidges] = voted.get(entity) + rows[at + Column.SmoothAnswerRidge];
      const slot = voted.find(entity);
      if (slot < 0) return;
      rows[at + Column.Votes] = votes[4 * slot];
      rows[at + Column.CubedVotes] = votes[4 * slot + 1];
      rows[at + Column.BestVote] = votes[4 * slot + 2];
      rows[at + Column.MeanVote] = votes[4 * slot] / (this.voters || 1);
      rows[at + Column.Ridge] = votes[4 * slot + 3];
      rows[at + Column.SmoothRidge] = voted.values[slot];
    });
  }

  /** The mean of some known answers' traits, without the one that makes them answers. */
  private findCentre(): void {
    const { centre } = this;
    const { graph, world, source, directed } = this.matcher;
    const answers = graph.neighbours(source, directed).subarray(0, SHORTLIST.centreAnswers).filter(this.isKnown);
    const asked = graph.group(source, directed);
    for (const answer of answers) {
      const { ints, start, end, norm } = this.likeness.traitsOf(answer, world);
      for (let i = start; i < end; i += Trait.Size) {
        if (ints[i + Trait.Key] === asked) continue;
        const trait = centre.add(ints[i + Trait.Key], 1 / (norm * answers.length));
        centre.values[trait] = Math.fround(centre.values[trait]);
      }
    }
  }

  /** The same votes from the other end: those of the candidate's peers that are known answers. */
  private addAnswerPeers(entity: number, at: number): void {
    const { rows } = this;
    const { ints, floats, start, end } = this.likeness.peersOf(entity, this.matcher.world);
    for (let peer = start; peer < end; peer += Peer.Size) {
      if (!this.isKnown(ints[peer + Peer.Entity])) continue;
      rows[at + Column.BestAnswer] = Math.max(rows[at + Column.BestAnswer], floats[peer + Peer.Cosine]);
      rows[at + Column.AnswerVotes] += floats[peer + Peer.Cosine];
      rows[at + Column.AnswerRidge] += floats[peer + Peer.Ridge];
      rows[at + Column.SmoothAnswerRidge] += floats[peer + Peer.SmoothRidge];
    }
  }
}

/** The distance of an entity that the push never met. */
const FAR = 99;
