// A made-up company whose whole truth is known. Its regularities have exceptions, as real ones do.
import type { Fact } from '../../graph/vocabulary.js';
import type { Random } from '../../support/random.js';
import {
  CITIES,
  COMPONENTS,
  DEPARTMENTS,
  GIVEN_NAMES,
  PROJECT_WORDS,
  SUPPLIER_WORDS,
  SURNAMES,
} from './company-words.js';

export const COMPANY_PREFIXES = new Map([
  ['', 'https://example.com/company/'],
  ['rdf', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'],
  ['rdfs', 'http://www.w3.org/2000/01/rdf-schema#'],
  ['owl', 'http://www.w3.org/2002/07/owl#'],
]);

export interface Company {
  schema: Fact[];
  labels: Map<string, string>;
  /** What the graph records: most of the truth, and `wrong`. */
  facts: Fact[];
  /** True, and not recorded. */
  hidden: Fact[];
  wrong: Fact[];
}

/** Each property's domain, range and OWL kinds. */
const PROPERTIES: Record<string, [string, string, ...string[]]> = {
  memberOf: ['Person', 'Team', 'Functional'],
  worksIn: ['Person', 'Office', 'Functional'],
  livesIn: ['Person', 'City', 'Functional'],
  reportsTo: ['Person', 'Manager', 'Functional', 'Asymmetric', 'Irreflexive'],
  manages: ['Manager', 'Person', 'InverseFunctional'],
  leads: ['Manager', 'Team', 'InverseFunctional'],
  worksWith: ['Person', 'Person', 'Symmetric', 'Irreflexive'],
  worksOn: ['Person', 'Product'],
  hasSkill: ['Person', 'Skill'],
  speaks: ['Person', 'Language'],
  partOf: ['Team', 'Department', 'Functional'],
  basedIn: ['Team', 'Office', 'Functional'],
  builds: ['Team', 'Product', 'InverseFunctional'],
  uses: ['Product', 'Component'],
  supplies: ['Supplier', 'Component'],
  buysFrom: ['Team', 'Supplier'],
  hasLanguage: ['Country', 'Language'],
};
const CLASSES = 'Person Team Department Office City Country Product Component Supplier Skill Language'.split(' ');

const TEAM_SIZE = 8;
/** The share of the entities that are people, about. */
const PEOPLE_SHARE = 0.65;
/** A wrong fact for this many true ones. */
const NOISE = 0.01;
/** Wrong facts go only where the schema does not turn them into further facts. */
const NOISY = ['memberOf', 'worksIn', 'livesIn', 'worksOn', 'hasSkill', 'speaks', 'uses', 'buysFrom'];

function iri(name: string): string {
  const [prefix, local] = name.includes(':') ? name.split(':') : ['', name];
  return `${COMPANY_PREFIXES.get(prefix)}${local}`;
}

function nameOf(label: string): string {
  return label
    .normalize('NFD')
    .replace(/[^\w ]/g, '')
    .replaceAll(' ', '_');
}

function factOf(head: string, relation: string, tail: string): Fact {
  return { head: iri(head), relation: iri(relation), tail: iri(tail) };
}

function schemaFacts(): Fact[] {
  return [
    ...Object.entries(PROPERTIES).flatMap(([property, [domain, range, ...kinds]]) => [
      factOf(property, 'rdfs:domain', domain),
      factOf(property, 'rdfs:range', range),
      ...kinds.map((kind) => factOf(property, 'rdf:type', `owl:${kind}Property`)),
    ]),
    factOf('locatedIn', 'rdf:type', 'owl:TransitiveProperty'),
    factOf('manages', 'owl:inverseOf', 'reportsTo'),
    factOf('leads', 'rdfs:subPropertyOf', 'memberOf'),
    factOf('Manager', 'rdfs:subClassOf', 'Person'),
    ...CLASSES.flatMap((kind, i) => CLASSES.slice(i + 1).map((other) => factOf(kind, 'owl:disjointWith', other))),
  ];
}

class Truth {
  readonly labels = new Map<string, string>();
  readonly facts = new Map<string, [string, string, string]>();
  readonly members = new Map<string, string[]>();

  state(head: string, relation: string, tail: string): void {
    if (head !== tail) this.facts.set(`${head} ${relation} ${tail}`, [head, relation, tail]);
  }

  has(label: string): boolean {
    return this.labels.has(iri(nameOf(label)));
  }

  /** The entity of this kind and label. With `isNew`, a label that is taken gets a number. */
  entity(kind: string, label: string, isNew = false): string {
    const plain = nameOf(label);
    const suffix = isNew && this.has(label) ? ` ${this.members.get(kind)?.length}` : '';
    const name = plain + suffix.replace(' ', '_');
    if (!this.labels.has(iri(name))) {
      this.labels.set(iri(name), label + suffix);
      this.members
        .set(kind, this.members.get(kind) ?? [])
        .get(kind)
        ?.push(name);
      this.state(name, 'rdf:type', kind);
    }
    return name;
  }
}

/** Namesakes are told apart by an initial. */
function personName(truth: Truth, random: Random): string {
  const [given, family] = [random.pick(GIVEN_NAMES), random.pick(SURNAMES)];
  return truth.has(`${given} ${family}`) ? `${given} ${random.pick(GIVEN_NAMES)[0]}. ${family}` : `${given} ${family}`;
}

function invent(entities: number, random: Random): Truth {
  const truth = new Truth();
  const chance = (probability: number): boolean => random.next() < probability;
  const teamCount = Math.max(2, Math.round((entities * PEOPLE_SHARE) / TEAM_SIZE));
  const offices = Array.from({ length: Math.max(2, Math.round(teamCount ** 0.55)) }, (_, i) => {
    const [label, countryLabel, languageLabel, neighbourLabel] = CITIES[i % CITIES.length];
    const [city, neighbour] = [label, neighbourLabel].map((own) => truth.entity('City', own));
    const [country, language] = [truth.entity('Country', countryLabel), truth.entity('Language', languageLabel)];
    const office = truth.entity('Office', `${label} office`, true);
    for (const [inner, outer] of [
      [office, city],
      [office, country],
      [city, country],
      [neighbour, country],
    ])
      truth.state(inner, 'locatedIn', outer);
    truth.state(country, 'hasLanguage', language);
    return { office, city, neighbour, language };
  });
  const parts = Array.from({ length: Math.ceil(teamCount * 0.6) }, (_, i) =>
    truth.entity('Component', COMPONENTS[i % COMPONENTS.length], true),
  );
  const suppliers = Array.from({ length: Math.ceil(teamCount * 0.3) }, () =>
    truth.entity('Supplier', SUPPLIER_WORDS.map((words) => random.pick(words)).join(' '), true),
  );
  const supplierOf = new Map(parts.map((part) => [part, random.pick(suppliers)]));
  for (const [part, supplier] of supplierOf) truth.state(supplier, 'supplies', part);

  const directors = new Map<string, string>();
  const reports = (person: string, manager: string): void => {
    truth.state(person, 'reportsTo', manager);
    truth.state(manager, 'manages', person);
  };
  for (let i = 0; i < teamCount; i++) {
    const [departmentLabel, skillLabels] = DEPARTMENTS[i % Math.min(DEPARTMENTS.length, Math.ceil(teamCount / 3))];
    const department = truth.entity('Department', departmentLabel);
    const skills = random
      .shuffle([...skillLabels])
      .slice(0, 3)
      .map((label) => truth.entity('Skill', label));
    const word = PROJECT_WORDS[i % PROJECT_WORDS.length];
    const team = truth.entity('Team', `Team ${word}`, true);
    const home = random.pick(offices);
    truth.state(team, 'partOf', department);
    truth.state(team, 'basedIn', home.office);
    const products = ['One', 'Pro']
      .slice(0, 1 + random.below(2))
      .map((edition) => truth.entity('Product', `${word} ${edition}`, true));
    for (const product of products) {
      truth.state(team, 'builds', product);
      for (const part of [random.pick(parts), random.pick(parts)]) {
        truth.state(product, 'uses', part);
        if (chance(0.9)) truth.state(team, 'buysFrom', supplierOf.get(part) ?? suppliers[0]);
      }
    }
    const people = Array.from({ length: TEAM_SIZE - 3 + random.below(7) }, () =>
      truth.entity('Person', personName(truth, random), true),
    );
    const [lead] = people;
    truth.state(lead, 'rdf:type', 'Manager');
    truth.state(lead, 'leads', team);
    reports(lead, directors.get(department) ?? lead);
    if (!directors.has(department)) directors.set(department, lead);
    for (const person of people) {
      const place = chance(0.85) ? home : random.pick(offices);
      reports(person, lead);
      truth.state(person, 'memberOf', team);
      truth.state(person, 'worksIn', place.office);
      truth.state(person, 'livesIn', chance(0.75) ? place.city : place.neighbour);
      if (chance(0.9)) truth.state(person, 'speaks', place.language);
      if (chance(0.15)) truth.state(person, 'speaks', random.pick(offices).language);
      skills.forEach((skill, rank) => chance(0.9 - 0.3 * rank) && truth.state(person, 'hasSkill', skill));
      products.forEach((product, rank) => chance(rank === 0 ? 0.9 : 0.55) && truth.state(person, 'worksOn', product));
      const partner = random.pick(chance(0.9) ? people : (truth.members.get('Person') ?? people));
      truth.state(person, 'worksWith', partner);
      truth.state(partner, 'worksWith', person);
    }
  }
  return truth;
}

/** Each true fact is left out with probability `drop`. */
export function generateCompany(entities: number, drop: number, random: Random): Company {
  const truth = invent(entities, random);
  const company: Company = { schema: schemaFacts(), labels: truth.labels, facts: [], hidden: [], wrong: [] };
  const planted = new Set<string>();
  for (const [head, relation, tail] of truth.facts.values()) {
    (random.next() < drop ? company.hidden : company.facts).push(factOf(head, relation, tail));
    if (!NOISY.includes(relation) || random.next() >= 2 * NOISE) continue;
    const other = random.pick(truth.members.get(PROPERTIES[relation][1]) ?? [tail]);
    const key = `${head} ${relation} ${other}`;
    if (truth.facts.has(key) || planted.has(key)) continue;
    planted.add(key);
    for (const list of [company.facts, company.wrong]) list.push(factOf(head, relation, other));
  }
  return company;
}
