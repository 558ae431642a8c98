// Writes the loops of one junction tree as JavaScript. Their depth and strides differ for every clause, and general loops
// that look those up are several times slower. The text is made of numbers and fixed words alone, never of a user's names.
import type { Random } from '../../support/random.js';
import { type Elimination, routeOf, stridesOf } from './elimination.js';

export type Table = Uint8Array | Float64Array;

/** Takes an entry of a literal's table and its change. Returns the change in the number of false groundings. */
export type Propagation = (entry: number, change: number) => number;

export interface Kernels {
  /** Computes every message. */
  fill(): void;
  /** By literal. `apply` updates the messages on the way to the root, and `peek` leaves them as they are. */
  apply: Propagation[];
  peek: Propagation[];
  /** Writes a uniform false grounding that is not also false in the `fixed` tables. `all` and `stuck` are their numbers. */
  sample(values: Int32Array, random: Random, all: number, stuck: number): boolean;
}

type Factory = (tables: Table[], fixed: Table[], buffers: Float64Array[]) => Kernels;

/** The instances of a `+` formula share their code. */
const compiled = new Map<string, Factory>();

export function kernelsOf(plan: Elimination, tables: Table[], fixed: Table[]): Kernels {
  const writer = new Writer(plan);
  const source = writer.source();
  if (compiled.size > 1000) compiled.clear();
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the source is generated from numbers, as said above
  const factory = compiled.get(source) ?? (new Function('tables', 'fixed', 'buffers', source) as Factory);
  compiled.set(source, factory);
  return factory(
    tables,
    fixed,
    tables.map(({ length }, table) => new Float64Array(writer.buffered.has(table) ? length : 0)),
  );
}

class Writer {
  /** The messages whose changes are gathered before they go on. */
  readonly buffered = new Set<number>();
  private readonly literals: number;

  constructor(private readonly plan: Elimination) {
    this.literals = plan.scopes.length - plan.buckets.length;
  }

  source(): string {
    const { scopes } = this.plan;
    const names = scopes.map((_, i) => `t${i} = tables[${i}], f${i} = fixed[${i}], b${i} = buffers[${i}]`).join(', ');
    const all = (writes: boolean): string =>
      scopes
        .slice(0, this.literals)
        .map((_, literal) => this.propagation(literal, writes))
        .join(',\n');
    return `const ${names};\nreturn { fill() {${this.fill()}}, apply: [${all(true)}], peek: [${all(false)}], sample(values, random, all, stuck) {${this.sample()}} };`;
  }

  private cell(prefix: string, table: number): string {
    const { scopes, sizes } = this.plan;
    const strides = stridesOf(scopes[table], sizes);
    return `${prefix}${table}[${scopes[table].map((variable, i) => `v${variable} * ${strides[i]}`).join(' + ') || 0}]`;
  }

  private product(prefix: string, tables: number[]): string {
    return tables.map((table) => this.cell(prefix, table)).join(' * ') || '1';
  }

  private loops(variables: number[]): string {
    return variables.map((own) => `for (let v${own} = 0; v${own} < ${this.plan.sizes[own]}; v${own}++) {`).join('');
  }

  private fill(): string {
    const parts = this.plan.buckets.map(({ variable, inputs }, bucket) => {
      const message = this.literals + bucket;
      const [outer, inner] = [this.plan.scopes[message], variable < 0 ? [] : [variable]];
      const sum = `let sum = 0; ${this.loops(inner)} sum += ${this.product('t', inputs)}; ${'}'.repeat(inner.length)}`;
      return `(() => { ${this.loops(outer)} ${sum} ${this.cell('t', message)} = sum; ${'}'.repeat(outer.length)} })();`;
    });
    return parts.join('\n');
  }

  /** Each change goes straight on to the next bucket, until several could meet in one entry and then fan out again. */
  private propagation(literal: number, writes: boolean): string {
    const { scopes, sizes, buckets } = this.plan;
    const strides = stridesOf(scopes[literal], sizes);
    let code = `{ ${scopes[literal].map((own, i) => `const v${own} = ((entry / ${strides[i]}) | 0) % ${sizes[own]};`).join('')}`;
    let [depth, from, change, mayMeet] = [1, literal, 'change', false];
    let looped: number[] = [];
    for (const bucket of routeOf(this.plan, literal)) {
      const { variable, inputs } = buckets[bucket];
      const message = this.literals + bucket;
      const free = [...scopes[message], variable].filter((own) => own >= 0 && !scopes[from].includes(own));
      if (mayMeet && free.length > 0) {
        this.buffered.add(from);
        const buffer = this.cell('b', from);
        code += `${buffer} += ${change}; ${'}'.repeat(depth)} ${this.loops(scopes[from])} const g = ${buffer}; if (g !== 0) { ${buffer} = 0;`;
        [depth, change, mayMeet, looped] = [scopes[from].length + 1, 'g', false, [...scopes[from]]];
      }
      code += `${this.loops(free)} const d${bucket} = ${change} * ${this.product(
        't',
        inputs.filter((table) => table !== from),
      )};`;
      depth += free.length;
      looped.push(...free);
      change = `d${bucket}`;
      // A test for zero saves the loops that follow, but costs more than the one multiplication of a last step.
      const route = routeOf(this.plan, message);
      if (route.some((later) => scopes[this.literals + later].length > 0))
        [code, depth] = [`${code} if (${change} !== 0) {`, depth + 1];
      if (variable < 0) code += `total += ${change};`;
      else if (writes) code += `${this.cell('t', message)} += ${change};`;
      mayMeet ||= looped.includes(variable);
      from = message;
    }
    return `(entry, change) => { let total = 0; ${code} ${'}'.repeat(depth)} return total; }`;
  }

  /** From the root down, each value is drawn by the number of false groundings that extend it, less the fixed ones. */
  private sample(): string {
    const steps = this.plan.buckets.slice(0, -1).map(({ variable, inputs }, bucket) => {
      const [v, size, message] = [`v${variable}`, this.plan.sizes[variable], this.literals + bucket];
      const [live, dead] = [this.product('t', inputs), this.product('f', inputs)];
      return `let ${v} = 0; {
        const a = all / ${this.cell('t', message)}, b = stuck > 0 ? stuck / ${this.cell('f', message)} : 0;
        let left = random.next() * (all - stuck);
        if (b === 0) for (left /= a; ${v} < ${size} && (left -= ${live}) >= 0; ) ${v}++;
        else while (${v} < ${size} && (left -= a * ${live} - b * ${dead}) >= 0) ${v}++;
        if (${v} === ${size}) return false;
        all = a * ${live}; stuck = b === 0 ? 0 : b * ${dead}; values[${variable}] = ${v};
      }`;
    });
    return `${steps.reverse().join('\n')} return true;`;
  }
}
