// Iterative join-graph propagation (Mateescu et al. 2010), as Sarkhel et al. (2016) use it to count false groundings. A bucket
// with more than `bound` variables is split into smaller ones, which are linked by the variable that they share. Messages
// then pass round the cycles until they settle. With no split the graph is a tree, and the count is exact.
import type { Random } from '../../support/random.js';
import { PROPAGATION_ROUNDS, STALE_SHARE } from '../constants.js';
import { type Elimination, stridesOf, tableSize } from './elimination.js';
import type { Propagation, Table } from './junction-code.js';
import type { ClauseCounter } from './junction-tree.js';

/** A literal's table or an incoming message, and where the sum of everything else in its cluster goes. */
interface Port {
  scope: number[];
  incoming: Table;
  outgoing: Float64Array;
  isMessage: boolean;
  /** It links two parts of one bucket. */
  isSideways?: boolean;
}

interface Cluster {
  /** Its bucket's variable comes first. */
  scope: number[];
  ports: Port[];
  total: number;
}

export class JoinGraph implements ClauseCounter {
  count = 0;
  readonly isExact = false;
  readonly peek: Propagation[];
  private readonly sizes: number[];
  private readonly clusters: Cluster[] = [];
  private readonly links: Port[] = [];
  private readonly literals: Port[];
  private changes = 0;

  /** With `smoothing`, a true literal counts as that much false, so that a count of zero still says what would raise it. */
  constructor(
    { sizes, scopes, buckets }: Elimination,
    tables: Uint8Array[],
    bound: number,
    private readonly smoothing = 0,
  ) {
    this.sizes = sizes;
    this.literals = tables.map((incoming, i) => ({
      scope: scopes[i],
      incoming,
      outgoing: new Float64Array(incoming.length),
      isMessage: false,
    }));
    let loose = [...this.literals];
    for (const { variable } of buckets) {
      const own = variable < 0 ? loose : loose.filter(({ scope }) => scope.includes(variable));
      loose = loose.filter((port) => !own.includes(port));
      const parts = partition(own, variable, bound);
      parts.forEach((part, i) => {
        if (i > 0) parts[i - 1].ports.push(this.link(part, [variable], true));
        if (variable >= 0) loose.push(this.link(part, part.scope.slice(1)));
      });
      this.clusters.push(...parts);
    }
    this.peek = this.literals.map(
      ({ outgoing }) =>
        (entry, change) =>
          change * outgoing[entry],
    );
    this.propagate(PROPAGATION_ROUNDS.first);
  }

  apply(literal: number, entry: number, change: number): number {
    const difference = Math.max(-this.count, this.peek[literal](entry, change));
    this.count += difference;
    this.changes++;
    return difference;
  }

  refresh(force = false): void {
    const entries = this.literals.reduce((sum, { incoming }) => sum + incoming.length, 0);
    if (this.changes > (force ? 0 : STALE_SHARE * entries))
      this.propagate(force ? 2 * PROPAGATION_ROUNDS.later : PROPAGATION_ROUNDS.later);
  }

  /** Draws each variable by the tables and messages of its own clusters, so the draw is only roughly uniform. */
  sample(random: Random, values: Int32Array): boolean {
    const order = [...new Set(this.clusters.slice(0, -1).map(({ scope }) => scope[0]))].reverse();
    return order.every((variable) => {
      const ports = this.clusters.filter(({ scope }) => scope[0] === variable).flatMap((cluster) => cluster.ports);
      const deciding = ports.filter((port) => port.scope.includes(variable) && !port.isSideways);
      let [total, chosen] = [0, -1];
      for (values[variable] = 0; values[variable] < this.sizes[variable]; values[variable]++) {
        let weight = 1;
        for (const { scope, incoming } of deciding)
          weight *= incoming[scope.reduce((entry, own) => entry * this.sizes[own] + values[own], 0)];
        if (random.next() * (total += weight) < weight) chosen = values[variable];
      }
      return (values[variable] = chosen) >= 0;
    });
  }

  /** Gives a cluster one end of a new edge, and returns the other. */
  private link(cluster: Cluster, scope: number[], isSideways = false): Port {
    const [incoming, outgoing] = [0, 1].map(() => new Float64Array(tableSize(scope, this.sizes)).fill(1));
    const port = { scope, incoming, outgoing, isMessage: true, isSideways };
    cluster.ports.push(port);
    this.links.push(port);
    return { ...port, incoming: outgoing, outgoing: incoming };
  }

  /** The Bethe estimate: the product of the clusters' totals, over that of the edges' totals. */
  private propagate(rounds: number): void {
    const { clusters } = this;
    for (let round = 0; round < rounds; round++)
      for (const cluster of [...clusters, ...clusters.toReversed()]) this.pass(cluster, true);
    let log = 0;
    for (const cluster of clusters) log += Math.log(this.pass(cluster, false));
    for (const { incoming, outgoing } of this.links)
      log -= Math.log(outgoing.reduce((sum, value, i) => sum + value * incoming[i], 0));
    this.count = Math.exp(log) || 0;
    this.changes = 0;
    for (const { ports, total } of clusters) {
      for (const { outgoing, isMessage } of ports)
        if (!isMessage) outgoing.forEach((value, i) => (outgoing[i] = (value * this.count) / total || 0));
    }
  }

  /** Sums a cluster into its messages, or else into its literals' derivatives. Returns its total. */
  private pass(cluster: Cluster, toMessages: boolean): number {
    const { sizes, smoothing } = this;
    const { scope, ports } = cluster;
    const strides = ports.map((port) =>
      scope.map((variable) => stridesOf(port.scope, sizes)[port.scope.indexOf(variable)] ?? 0),
    );
    const inputs = ports.map(({ incoming, isMessage }) =>
      isMessage ? (incoming as Float64Array) : Float64Array.from(incoming, (value) => value || smoothing),
    );
    const sums = ports.map(({ outgoing, isMessage }) =>
      isMessage === toMessages ? outgoing.fill(0) : new Float64Array(outgoing.length),
    );
    const [entries, values, before] = [
      new Int32Array(ports.length),
      new Int32Array(scope.length),
      new Float64Array(ports.length),
    ];
    let total = 0;
    for (let cells = tableSize(scope, sizes); cells > 0; cells--) {
      let weight = 1;
      for (let i = 0; i < ports.length; i++) {
        before[i] = weight;
        weight *= inputs[i][entries[i]];
      }
      total += weight;
      for (let i = ports.length - 1, after = 1; i >= 0 && after !== 0; after *= inputs[i][entries[i--]])
        sums[i][entries[i]] += before[i] * after;
      for (let at = scope.length - 1; at >= 0; at--) {
        const wraps = ++values[at] === sizes[scope[at]];
        for (let i = 0; i < ports.length; i++) entries[i] += strides[i][at] * (wraps ? 1 - values[at] : 1);
        if (!wraps) break;
        values[at] = 0;
      }
    }
    for (const { outgoing } of ports.filter(({ isMessage }) => isMessage && toMessages)) {
      const highest = outgoing.reduce((most, value) => Math.max(most, value), Number.MIN_VALUE);
      outgoing.forEach((value, i) => (outgoing[i] = value / highest));
    }
    return (cluster.total = total);
  }
}

/** First fit, the widest first. A table that is wider than the bound gets a cluster of its own width. */
function partition(ports: Port[], variable: number, bound: number): Cluster[] {
  const fresh = (): Cluster => ({ scope: variable < 0 ? [] : [variable], ports: [], total: 0 });
  const parts = [fresh()];
  for (const port of ports.toSorted((a, b) => b.scope.length - a.scope.length)) {
    const joined = ({ scope }: Cluster): number[] => [...new Set([...scope, ...port.scope])];
    const fits = (part: Cluster): boolean =>
      part.ports.length === 0 || joined(part).length <= Math.max(bound, part.scope.length);
    const part = parts.find(fits) ?? parts[parts.push(fresh()) - 1];
    part.scope = joined(part);
    part.ports.push(port);
  }
  return parts;
}
