// A slot is an entity and a directed relation: "the customer of order 7". Whether it lacks an answer shows in the entities
// that are like this one: among those with at least as many answers, how many have more?
import { type Directed, forward, reversed } from './direction.js';
import type { Graph } from './graph.js';
import { grown } from '../support/lists.js';
import { mix } from '../support/random.js';
import { TupleSet } from '../support/tuple-set.js';

/** Models of format version 2 depend on all but the last two of these, so those cannot be tuned. */
export const SLOTS = {
  /** Answers. Beyond this many, like entities are too few to say whether one is lacking. */
  mostAnswers: 8,
  /** Entities that a wider class counts as, when a narrower one is drawn towards it. */
  smoothing: 2,
  /** A role that fewer entities have is no better a stand-in for a type. */
  fewestHolders: 10,
  /** Odds of one more answer from which an empty slot is expected to be filled, and from which any slot is open. */
  emptyOdds: 2.5,
  openOdds: 0.05,
  /** Odds beyond these say no more. Otherwise the classes with no gap at all would make the best evidence. */
  lowestOdds: 0.005,
  highestOdds: 4.5,
  /** The prior odds that entities which share a value are a kind that takes no answer. */
  kindOdds: 0.0015,
  /** Profiles whose ladders a thread keeps, over all relations. */
  keptLadders: 100_000,
};

/** Entities by their number of answers, from 0 up. The last count holds all with that many or more. */
export type AnswerCounts = Int32Array;

/** What an entity is, apart from its answers: its types, and which relations it is in. */
interface Profile {
  /** Hashes that are sums, so that one role can be taken out. */
  types: number;
  roles: number;
  roleCount: number;
  /** Its two rarest roles, or -1. They stand in for a type where it has none. */
  rarest: [number, number];
  size: number;
}

/** The counts for one profile, from "any entity" to "same types and same other relations". */
type Ladder = AnswerCounts[];

/** The entities that have an answer: the pairs of a level and a class that they are in, and `AnswerCounts` for each. */
interface Holders {
  classes: TupleSet;
  counts: Int32Array;
}

export const enum SlotState {
  /** It has no answer, and most entities like this one have some. */
  Empty,
  /** Entities like this one often have more answers. */
  Open,
  /** They seldom do. */
  Full,
  Count,
}

export function slotState(known: number, odds: number): SlotState {
  if (known === 0 && odds >= SLOTS.emptyOdds) return SlotState.Empty;
  return odds >= SLOTS.openOdds ? SlotState.Open : SlotState.Full;
}

const WIDTH = SLOTS.mostAnswers + 1;

/** Of the entities that share a value, this many are looked at. */
const MOST_PEERS = 32;

export class SlotModel {
  private readonly profiles: Profile[] = [];
  private readonly profileOf: Int32Array;
  /** For each directed relation that was asked about. Together they take memory in proportion to the graph. */
  private readonly holders = new Map<Directed, Holders>();
  /** The ladders made lately, by profile and directed relation. */
  private readonly ladders = new Map<number, Ladder>();
  /** All entities: by type, by rarest role, by roles with their types, and by roles alone. */
  private readonly totals = [0, 1, 2, 3].map(() => new Map<number, number>());
  private population = 0;

  /** `typeRelation` is -1 where the graph has none. Models of format version 2 were made without `readsValues`. */
  constructor(
    readonly graph: Graph,
    private readonly typeRelation: number,
    private readonly readsValues = true,
  ) {
    this.profileOf = new Int32Array(graph.candidateCount).fill(-1);
    const seen = new TupleSet(2);
    for (let entity = 0; entity < graph.candidateCount; entity++) {
      if (graph.degree(entity) === 0) continue;
      const profile = this.describe(entity);
      seen.key[0] = profile.types;
      seen.key[1] = profile.roles;
      const id = (this.profileOf[entity] = seen.add());
      if (id === this.profiles.length) this.profiles.push(profile);
      this.profiles[id].size++;
    }
    for (const { types, roles, rarest, size } of this.profiles) {
      this.population += size;
      [types || rarest[0], rarest[0], (roles + mix(types)) | 0, roles].forEach((key, i) =>
        this.totals[i].set(key, (this.totals[i].get(key) ?? 0) + size),
      );
    }
  }

  stateOf(entity: number, directed: Directed): SlotState {
    const known = this.graph.fanOut(entity, directed);
    return slotState(known, this.odds(entity, directed, known));
  }

  /** The odds that a slot with `known` answers has another. `isRehearsed` if the graph itself holds more of them. */
  odds(entity: number, directed: Directed, known: number, isRehearsed = false): number {
    if (known >= SLOTS.mostAnswers) return 1;
    let share = this.shareOf(entity, directed, known, known + 1, SLOTS.mostAnswers, isRehearsed ? 1 : 0);
    if (known === 0 && share > 0.5 && this.readsValues) {
      // The roots of a tree all have level 0 and no parent. Past some number, that is no run of gaps but a kind of entity.
      const byChance = (1 - share) ** this.emptyPeers(entity, directed);
      share *= byChance / (byChance + SLOTS.kindOdds * (1 - byChance));
    }
    return share / (1 - share);
  }

  /** The most entities like this one that share some value with it, if nothing with that value has an answer. */
  private emptyPeers(entity: number, directed: Directed): number {
    const { graph } = this;
    const classOf = (own: number): number | undefined =>
      this.keysOf(this.profiles[this.profileOf[own]], directed, graph.group(own, directed) >= 0).at(-1);
    let most = 0;
    for (let group = graph.firstGroup(entity); group < graph.firstGroup(entity + 1); group++) {
      const value = graph.targets[graph.firstEdge(group)];
      if (value < graph.candidateCount) continue;
      const peers = graph.neighbours(value, reversed(graph.directedOf(group)));
      const stride = Math.ceil(peers.length / MOST_PEERS);
      let [at, alike] = [0, 0];
      for (; at < peers.length && (peers[at] === entity || graph.group(peers[at], directed) < 0); at += stride)
        if (peers[at] !== entity && classOf(peers[at]) === classOf(entity)) alike++;
      if (at >= peers.length) most = Math.max(most, alike);
    }
    return most;
  }

  /** Among like entities with `known` answers or more, the smoothed share that has from `least` to `most`. */
  shareOf(entity: number, directed: Directed, known: number, least: number, most: number, leftOut = 0): number {
    let share = 0.5;
    let strength = 1;
    for (const counts of this.ladderOf(entity, directed)) {
      let [all, some] = [0, -leftOut];
      for (let answers = known; answers <= SLOTS.mostAnswers; answers++) {
        all += counts[answers];
        if (answers >= least && answers <= most) some += counts[answers];
      }
      share = (some + strength * share) / (all + strength);
      strength = SLOTS.smoothing;
    }
    return this.profileOf[entity] < 0 ? 0 : share;
  }

  ladderOf(entity: number, directed: Directed): Ladder {
    const id = this.profileOf[entity];
    if (id < 0) return [];
    const place = id + directed * this.profiles.length;
    const known = this.ladders.get(place);
    if (known) return known;
    const { classes, counts: all } = this.holders.get(directed) ?? this.count(directed);
    const isType = directed === forward(this.typeRelation);
    const keys = this.keysOf(this.profiles[id], directed, !isType && this.graph.group(entity, directed) >= 0);
    const totals = [
      this.population,
      this.totals[isType ? 1 : 0].get(keys[1]) ?? 0,
      this.totals[isType ? 3 : 2].get(keys[2]) ?? 0,
    ];
    const ladder = keys.map((key, level) => {
      classes.key[0] = level;
      classes.key[1] = key;
      const at = WIDTH * classes.find();
      const counts = at < 0 ? new Int32Array(WIDTH) : all.slice(at, at + WIDTH);
      // Until here, the first count is minus the holders that the total includes.
      counts[0] += totals[level];
      return counts;
    });
    if (this.ladders.size >= SLOTS.keptLadders) this.ladders.clear();
    this.ladders.set(place, ladder);
    return ladder;
  }

  /** The classes that a profile is in, once the asked role is set aside. */
  private keysOf({ types, roles, roleCount, rarest }: Profile, directed: Directed, hasRole: boolean): number[] {
    const own = directed === forward(this.typeRelation) ? 0 : types;
    const kind = own || rarest[rarest[0] === directed ? 1 : 0];
    // An entity with nothing but its type may be a newcomer, so it is compared with its whole type.
    if (roleCount === Number(hasRole)) return [0, kind];
    return [0, kind, (roles - (hasRole ? mix(directed + 1) : 0) + mix(own)) | 0];
  }

  private describe(entity: number): Profile {
    const { graph, typeRelation } = this;
    const profile: Profile = { types: 0, roles: 0, roleCount: 0, rarest: [-1, -1], size: 0 };
    const { rarest } = profile;
    const holders = (role: number): number =>
      role < 0 ? Infinity : Math.max(SLOTS.fewestHolders, graph.sourceCount(role));
    for (let group = graph.firstGroup(entity); group < graph.firstGroup(entity + 1); group++) {
      const role = graph.directedOf(group);
      if (graph.targets[graph.firstEdge(group)] >= graph.candidateCount) continue;
      if (role === forward(typeRelation)) {
        for (const type of graph.neighbours(entity, role)) profile.types = (profile.types + mix(type + 1)) | 0;
        continue;
      }
      profile.roles = (profile.roles + mix(role + 1)) | 0;
      profile.roleCount++;
      if (holders(role) < holders(rarest[0])) rarest.unshift(role);
      else if (holders(role) < holders(rarest[1])) rarest[1] = role;
      rarest.length = 2;
    }
    return profile;
  }

  private count(directed: Directed): Holders {
    const { graph } = this;
    const isType = directed === forward(this.typeRelation);
    const classes = new TupleSet(2);
    let counts: Int32Array = new Int32Array(0);
    for (const group of graph.groupsOf(directed)) {
      const profile = this.profiles[this.profileOf[graph.sourceOf(group)]];
      const isInTotal = [true, isType || profile.types !== 0 || profile.rarest[0] !== directed, isType];
      this.keysOf(profile, directed, !isType).forEach((key, level) => {
        classes.key[0] = level;
        classes.key[1] = key;
        const at = WIDTH * classes.add();
        counts = grown(counts, at + WIDTH);
        if (isInTotal[level]) counts[at]--;
        counts[at + Math.min(SLOTS.mostAnswers, graph.groupSize(group))]++;
      });
    }
    const holders = { classes, counts };
    this.holders.set(directed, holders);
    return holders;
  }
}

const made = [0, 1].map(() => new WeakMap<Graph, SlotModel>());

/** Every step on one graph shares its slot model. */
export function slotModelOf(graph: Graph, typeRelation: number, readsValues = true): SlotModel {
  const slots = made[Number(readsValues)].get(graph) ?? new SlotModel(graph, typeRelation, readsValues);
  made[Number(readsValues)].set(graph, slots);
  return slots;
}
