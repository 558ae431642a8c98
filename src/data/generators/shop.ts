// A shop's database, with the faults that such data has. Its people and places are made of syllables, and stand for nobody real.
import { Random } from '../../support/random.js';
import { GIVEN_NAMES } from './company-words.js';

export const SHOP_COLUMNS = {
  offices: ['id', 'name', 'country'],
  customers:
    'id given_name surname born email phone street postcode town county country office_id plan discount currency'.split(
      ' ',
    ),
  orders: ['id', 'customer_id', 'placed', 'total', 'currency'],
};

/** The shares of the cells that are mistyped, and of the customers who were entered a second time. */
const [MISTYPED, REPEATED] = [0.01, 0.03];
const GAPPED = ['town', 'county', 'office_id', 'discount', 'currency'].map((name) =>
  SHOP_COLUMNS.customers.indexOf(name),
);
const SPELLED = ['town', 'county', 'country', 'plan'].map((name) => SHOP_COLUMNS.customers.indexOf(name));
const COUNTRIES = [
  ['Norway', 'NOK'],
  ['Portugal', 'EUR'],
  ['Japan', 'JPY'],
  ['Poland', 'PLN'],
];
const PLANS = [
  ['basic', '0'],
  ['family', '5'],
  ['business', '12'],
  ['charity', '20'],
];
const SYLLABLES = 'al bar cor den el fin gar hol is jor kel lin mar nor os pel quin ros sel tor ul var wen yor'.split(
  ' ',
);
const OFFICES = 8;

/** A row as it is written, and as it should be. `twin` is the key of the customer that it repeats. */
export interface Customer {
  cells: string[];
  truth: string[];
  twin?: string;
}

export class Shop {
  constructor(
    readonly size: number,
    private readonly drop: number,
    private readonly seed: number,
  ) {}

  offices(): string[][] {
    return Array.from({ length: OFFICES }, (_, i) => [
      String(i + 1),
      `${this.place(0, i)} office`,
      COUNTRIES[i % COUNTRIES.length][0],
    ]);
  }

  *customers(): Iterable<Customer> {
    for (let id = 1; id <= this.size; id++) {
      const random = new Random(this.seed, 1, id);
      const person = this.personAt(id);
      const truth = [String(id), ...this.person(person)];
      const cells = truth.map((text, column) =>
        GAPPED.includes(column) && random.next() < this.drop
          ? ''
          : SPELLED.includes(column) && random.next() < MISTYPED
            ? mistyped(text, random)
            : text,
      );
      if (person === id) {
        yield { cells, truth };
        continue;
      }
      // Who enters a customer again spells something otherwise, and leaves something out.
      const [spelled, left] = [random.pick([1, 2, 6]), random.pick([3, 4, 5])];
      [cells[spelled], cells[left]] = [mistyped(cells[spelled], random), ''];
      yield { cells, truth, twin: String(person) };
    }
  }

  *orders(): Iterable<string[]> {
    const random = new Random(this.seed, 2);
    for (let id = 1; id <= this.size; id++) {
      const customer = 1 + random.below(this.size);
      const currency = this.person(this.personAt(customer)).at(-1) ?? '';
      yield [
        String(id),
        String(customer),
        dayOf(19_000 + random.below(1000)),
        (5 + random.below(20_000) / 100).toFixed(2),
        currency,
      ];
    }
  }

  /** The first row of the person that a row is about. */
  private personAt(id: number): number {
    const random = new Random(this.seed, 3, id);
    return id > 1 && random.next() < REPEATED ? this.personAt(1 + random.below(id - 1)) : id;
  }

  private person(id: number): string[] {
    const random = new Random(this.seed, 4, id);
    const postcode = random.below(Math.ceil(this.size / 12));
    const [town, county] = [postcode >> 1, postcode >> 2];
    const [[country, currency], [plan, discount]] = [COUNTRIES[county % COUNTRIES.length], random.pick(PLANS)];
    const [given, surname] = [random.pick(GIVEN_NAMES), wordOf(random, 2 + random.below(2))];
    return [
      ...[
        given,
        surname,
        dayOf(random.below(13_000) - 3000),
        `${given[0]}.${surname}${random.below(100)}@example.org`.toLowerCase(),
      ],
      ...[
        `555 ${1e6 + random.below(9e6)}`,
        `${1 + random.below(120)} ${wordOf(random, 2)} ${random.pick(['Road', 'Lane', 'Way'])}`,
      ],
      ...[String(10_000 + 7 * postcode), this.place(1, town), `${this.place(2, county)}shire`, country],
      ...[String(1 + (county % OFFICES)), plan, discount, currency],
    ];
  }

  private place(kind: number, number: number): string {
    return wordOf(new Random(this.seed, 5 + kind, number), this.size > 10_000 ? 5 : 3);
  }
}

function wordOf(random: Random, syllables: number): string {
  const word = Array.from({ length: syllables }, () => random.pick(SYLLABLES)).join('');
  return word[0].toUpperCase() + word.slice(1);
}

function dayOf(days: number): string {
  return new Date(86_400_000 * days).toISOString().slice(0, 10);
}

/** A letter is left out, doubled, or swapped with the next. */
function mistyped(text: string, random: Random): string {
  const at = random.below(text.length - 1);
  const [a, b] = [text[at], text[at + 1]];
  return (text.slice(0, at) + random.pick([b, a + a + b, b + a]) + text.slice(at + 2)).trim();
}
