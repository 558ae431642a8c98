// A graph of any size, for measuring how the work grows. Its degrees are heavy-tailed, one entity is joined to every
// person, and its regularities are the rules of `rules/scale.rules`. It is made one fact at a time, and never held whole.
import type { Fact } from '../../graph/vocabulary.js';
import type { Random } from '../../support/random.js';

export interface ScaleFact extends Fact {
  /** True, and left out of the graph. */
  isHidden: boolean;
}

/** How many facts there are for each entity of these kinds. */
const FACTS_FOR_EACH = { firm: 150, city: 2000 };
const COUNTRIES = 60;
const LANGUAGES = 25;

/** Ends after exactly `facts` that are not hidden. All are distinct, and each is hidden with probability `drop`. */
export function* generateScale(facts: number, drop: number, random: Random): Iterable<ScaleFact> {
  let recorded = 0;
  for (const [head, relation, tail] of truth(facts, random)) {
    const isHidden = random.next() < drop;
    yield { head, relation, tail, isHidden };
    if (!isHidden && ++recorded === facts) return;
  }
}

function* truth(size: number, random: Random): Iterable<[string, string, string]> {
  const chance = (probability: number): boolean => random.next() < probability;
  /** Zipf's law: the k-th is drawn in proportion to 1 / k. */
  const popular = (count: number): number => Math.floor((count + 1) ** random.next()) - 1;
  const drawn = (length: number, count: number): Int32Array => new Int32Array(length).map(() => popular(count));
  const cities = Math.max(10, Math.round(size / FACTS_FOR_EACH.city));
  const firms = Math.max(20, Math.round(size / FACTS_FOR_EACH.firm));
  const [languageOf, countryOf, cityOf] = [drawn(COUNTRIES, LANGUAGES), drawn(cities, COUNTRIES), drawn(firms, cities)];
  for (const [i, language] of languageOf.entries()) yield [`country${i}`, 'hasLanguage', `language${language}`];
  for (const [i, country] of countryOf.entries()) yield [`city${i}`, 'cityOf', `country${country}`];
  for (const [i, city] of cityOf.entries()) yield [`firm${i}`, 'basedIn', `city${city}`];

  for (let i = 0; ; i++) {
    const person = `person${i}`;
    const firm = popular(firms);
    const city = chance(0.9) ? cityOf[firm] : popular(cities);
    const country = chance(0.95) ? countryOf[city] : popular(COUNTRIES);
    yield [person, 'isA', 'Person'];
    yield [person, 'worksAt', `firm${firm}`];
    yield [person, 'livesIn', `city${city}`];
    yield [person, 'citizenOf', `country${country}`];
    yield [person, 'speaks', `language${chance(0.9) ? languageOf[country] : popular(LANGUAGES)}`];
    if (i === 0) continue;
    const earlier = (): string => `person${Math.floor(i * random.next() ** 2)}`;
    const [friend, mentor] = [earlier(), earlier()];
    yield [person, 'knows', friend];
    yield [friend, 'knows', person];
    if (chance(0.4)) {
      yield [person, 'learnsFrom', mentor];
      yield [mentor, 'teaches', person];
    }
    // No rule explains these.
    if (chance(0.8)) yield [person, 'follows', `person${popular(i)}`];
  }
}
