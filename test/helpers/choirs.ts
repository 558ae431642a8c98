// A small database of singers, in which a singer lives in the town of the choir and sings all its songs.
import { range } from './random-programs.js';

export const ODD_TEXT = `O'Brien \\ "x"; -- é😀\n\\q`;

export const choirOf = (singer) => 1 + (singer % 8);
export const townOf = (singer) => 1 + (choirOf(singer) % 4);
export const HIDDEN = { towns: [3, 14, 25, 36], songs: [5, 16, 27, 38] };

/** With `hides`, four singers lack their town, and four lack a song. */
export function choirTables(hides) {
  const singers = range(48).map((i) => i + 1);
  const songs = range(24).map((i) => [i + 1, `Song ${i + 1}`, 1 + (i % 8)]);
  const sings = (singer, [id, , choir]) =>
    choir === choirOf(singer) && !(hides && HIDDEN.songs.includes(singer) && id <= 8);
  return {
    towns: [['id', 'name'], ...range(4).map((i) => [i + 1, `Town ${'ABCD'[i]}`])],
    choirs: [['id', 'name', 'town_id'], ...range(8).map((i) => [i + 1, `Choir ${'ABCDEFGH'[i]}`, 1 + ((i + 1) % 4)])],
    singers: [
      ['id', 'name', 'choir_id', 'town_id'],
      ...singers.map((id) => [
        id,
        `Singer, no ${id}`,
        choirOf(id),
        hides && HIDDEN.towns.includes(id) ? null : townOf(id),
      ]),
    ],
    songs: [['id', 'title', 'choir_id'], ...songs],
    singer_song: [
      ['singer_id', 'song_id'],
      ...singers.flatMap((singer) => songs.filter((song) => sings(singer, song)).map(([id]) => [singer, id])),
    ],
  };
}

export function sqlOf(tables) {
  const value = (cell) => (typeof cell === 'string' ? `'${cell}'` : String(cell));
  return Object.entries(tables)
    .map(([name, [header, ...rows]]) => {
      const columns = header.map((own) => `${own} ${own.endsWith('id') ? 'integer' : 'varchar(80)'}`);
      const links = header
        .filter((own) => own.endsWith('_id'))
        .map((own) => `FOREIGN KEY (${own}) REFERENCES ${own.slice(0, -3)}s (id)`);
      const key = `PRIMARY KEY (${header[0] === 'id' ? 'id' : header})`;
      return `CREATE TABLE ${name} (${[...columns, key, ...links]});\nINSERT INTO ${name} VALUES ${rows.map((row) => `(${row.map(value)})`)};\n`;
    })
    .join('');
}

export function csvOf(tables) {
  const cell = (own) => (String(own).includes(',') ? `"${own}"` : (own ?? ''));
  return Object.fromEntries(
    Object.entries(tables).map(([name, rows]) => [`${name}.csv`, rows.map((row) => `${row.map(cell)}\n`).join('')]),
  );
}

/** All that was read, in one order. */
export function contentOf(dataset) {
  const { rows, subjects, properties, texts } = dataset.content.attributes;
  const values = texts.map(
    (text, i) => `${subjects.name(rows.head(i))} ${properties.name(rows.relation(i))} ${JSON.stringify(text)}`,
  );
  return [
    ...Array.from(dataset.facts(), ({ head, relation, tail }) => `${head} ${relation} ${tail}`),
    ...values,
  ].sort();
}
