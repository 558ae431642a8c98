import type { Fact } from '../../graph/vocabulary.js';
import type { Random } from '../../support/random.js';

export interface Kinship {
  facts: Fact[];
  /** `male(p)` or `female(p)` for every person, as self-loops. The facts decide them but do not state them. */
  genders: Fact[];
}

/** The size of a family in the benchmark of Fang et al. (2023), on average. */
const FAMILY_SIZE = 12;

/** Two generations: couples, and children dealt among them at random. Each fact is left out with probability `drop`. */
export function generateKinship(people: number, drop: number, random: Random): Kinship {
  const names = Array.from(random.permutation(people), (id) => `p${id}`);
  const couples = Math.max(1, Math.round(people / FAMILY_SIZE));
  const isMale = names.map((_, person) => (person < 2 * couples ? person % 2 === 0 : random.next() < 0.5));
  const families = Array.from({ length: couples }, (): number[] => []);
  for (let child = 2 * couples; child < people; child++) random.pick(families).push(child);

  const facts: Fact[] = [];
  const state = (head: number, relation: string, tail: number): void => {
    if (random.next() >= drop) facts.push({ head: names[head], relation, tail: names[tail] });
  };
  families.forEach((children, couple) => {
    const [father, mother] = [2 * couple, 2 * couple + 1];
    state(father, 'husband', mother);
    children.forEach((child, born) => {
      state(father, 'father', child);
      state(mother, 'mother', child);
      for (const parent of [father, mother]) state(child, isMale[child] ? 'son' : 'daughter', parent);
      for (const elder of children.slice(0, born)) {
        const [from, to] = random.next() < 0.5 ? [child, elder] : [elder, child];
        state(from, isMale[from] ? 'brother' : 'sister', to);
      }
    });
  });
  const genders = names.map((name, person) => ({
    head: name,
    relation: isMale[person] ? 'male' : 'female',
    tail: name,
  }));
  return { facts, genders };
}
