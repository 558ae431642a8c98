// What the headings of tables say. Every word is in lower case, without accents or punctuation.

const words = (text: string): string[] => text.trim().split(/\s+/).map(bare);

/** Headings for the head and the tail, the surest first. */
export const END_PAIRS = `head/tail subject/object subj/obj source/target src/dst source/destination from/to start/end
  src/dest src/tgt startnode/endnode sourcenode/targetnode fromnode/tonode node1/node2 entity1/entity2 e1/e2 outv/inv
  entity1/entity2 nodea/nodeb xid/yid xindex/yindex h/t s/o sub/obj
  subjekt/objekt quelle/ziel kopf/ende von/nach sujet/objet source/cible sujeto/objeto origen/destino sujeito/objeto origem/destino
  soggetto/oggetto origine/destinazione onderwerp/voorwerp bron/doel podmiot/obiekt podmiot/dopełnienie özne/nesne kaynak/hedef
  subjek/objek субъект/объект источник/цель субєкт/обєкт 头实体/尾实体 頭實體/尾實體 主语/宾语 主語/賓語 主体/客体 实体1/实体2 起点/终点
  主語/目的語 주어/목적어 주체/객체 الموضوع/المفعول الفاعل/المفعول कर्ता/कर्म विषय/वस्तु chủngữ/tânngữ`
  .split(/\s+/)
  .map((pair) => pair.split('/').map(bare));

export const END_WORDS = [END_PAIRS.map(([head]) => head), [...END_PAIRS.map(([, tail]) => tail), 'value']];

/** These call a column the relation beyond doubt. */
export const SURE_RELATION =
  words(`predicate relation pred relationship relationshiptype relationtype reltype predicatetype
  prädikat praedikat beziehung prédicat predicado relación relação predicato relazione predicaat predikaat relatie predykat relacja
  orzeczenie yüklem ilişki predikat relasi предикат отношение связь відношення 关系 關係 谓语 謂語 谓词 述語 関係 술어 서술어 관계
  المسند العلاقة المحمول विधेय संबंध vịngữ quanhệ`);

export const RELATION_WORDS = [
  ...SURE_RELATION,
  ...words('rel edgetype edgelabel labele edge property type typ tipo interaction metaedge label link kind r p'),
];

/** Under these, the ends may be times as well as nodes. */
export const SPAN_WORDS = words('from to start end von nach');

/** Columns that say how much or when, and never what. */
export const MEASURE =
  /(weight|score|confidence|probability|count|frequency|amount|price|cost|quantity|qty|distance|duration|strength|rating|time|timestamp|date|year|gewicht|poids|peso)$|^(n|w|freq|prob|conf|since|until)$/;

export const ID_WORDS = words('id key identifier uuid guid uri iri node nodeid index idx');

/** Columns whose yes makes the row true, and those whose yes makes it false. */
export const TRUTH =
  /^(is)?(label|truth|truthvalue|groundtruth|gold|true|valid|correct|verdict|decision|judge?ment|class|y|positive|exists|holds|accept(ed)?|approved|review(ed)?|status|ok|richtig|wahr)$/;
export const NEGATION =
  /^(is)?(negated|negative|negation|neg|false|not|wrong|incorrect|invalid|rejected|qualifier|falsch|negiert)$/;

const YES = words(
  '1 true t yes y x accept accepted correct right approve approved valid ok positive pos wahr ja vrai oui sí verdadero',
);
const NO = words('0 false f no n reject rejected incorrect wrong invalid negative neg falsch nein faux non falso');

/** Nothing for a cell that says neither yes nor no. Under a heading that negates, a word such as `NOT` is a yes. */
export function yesOrNo(cell: string, isNegation = false): boolean | undefined {
  const word = cell.replace(/^\+|\.0+$/g, '');
  if (word === '-1') return isNegation ? undefined : false;
  if (/[^\p{L}\d]/u.test(word)) return undefined;
  if (isNegation && /^(not|neg|negated|negative)$/i.test(word)) return true;
  return YES.includes(bare(word)) || (NO.includes(bare(word)) ? false : undefined);
}

export function bare(text: string): string {
  return text
    .toLowerCase()
    .replaceAll('ı', 'i')
    .normalize('NFD')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** A heading without the note in brackets or the data type that may follow it. */
export function plainHeading(heading: string): string {
  return bare(
    heading
      .replace(/\(.*\)$/, '')
      .replace(/^.+(?=:(START_ID|END_ID|TYPE|ID|LABEL)$)/, '')
      .replace(/(?<=\w):(string|int|long|float|double|boolean)$/i, ''),
  );
}

/** What a heading calls its column: `source` for `Source ID`. */
export function roleOf(heading: string): string {
  return plainHeading(heading).replace(/(?<=.{2})(id|name|uri|iri|entity)$/, '');
}

/** `ship`, `via` for `shipVia` and for `SHIP_VIA`. */
export function wordsOfHeading(heading: string): string[] {
  return heading
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .split(/[^\p{L}\p{N}]+/u)
    .map(bare)
    .filter(Boolean);
}

/** Near enough to match a table's name with the heading of a link to it. */
export function singular(word: string): string {
  return word
    .replace(/people$/, 'person')
    .replace(/ies$/, 'y')
    .replace(/(?<=ss|us|x|ch|sh)es$|(?<![su])s$/, '');
}

const SECRET =
  /(^| )(password|passwd|pwd|passphrase|passwort|secret|token|salt|psk|otp|cvv|(api|private|access|secret|session|auth) ?key)s?( (hash|digest|encrypted|enc|value|data))?$/;

export function holdsSecrets(heading: string): boolean {
  return SECRET.test(wordsOfHeading(heading).join(' '));
}
