// The URL of a database server.
import { unescape } from 'node:querystring';
import type { Dialect } from '../../formats/sql/declared-table.js';
import { InputError } from '../../support/errors.js';

export interface Address {
  dialect: Exclude<Dialect, 'SQLite'>;
  /** The URL without its user and its parameters, which is all that a message may show. */
  shown: string;
  user?: string;
  password?: string;
  /** The rest of the URL. */
  url: URL;
}

const SCHEME = /^(?:jdbc:)?(postgres(?:ql)?|mysql|mariadb)(?:\+\w+)?:\/\//i;

export function isServerUrl(path: string): boolean {
  return SCHEME.test(path);
}

/** People do not escape a password, so all that stands before the last `@` is the user's, whatever it holds. */
export function addressOf(text: string): Address {
  const [start, scheme] = SCHEME.exec(text) ?? ['', ''];
  const query = text.search(/\?(user|password|ssl\w*|host|port)=/);
  const at = text.lastIndexOf('@', query < 0 ? text.length : query);
  const [, user, password] = /^([^:]*)(?::(.*))?$/s.exec(text.slice(start.length, Math.max(at, 0))) ?? [];
  const rest = `${scheme.toLowerCase()}://${text.slice(at < 0 ? start.length : at + 1)}`;
  if (!URL.canParse(rest))
    throw new InputError("this is not a database's URL", `Write ${scheme}://USER@HOST:PORT/DATABASE.`);
  const url = new URL(rest);
  const given = (name: string, own?: string): string | undefined => {
    const value = own ? unescape(own) : (url.searchParams.get(name) ?? undefined);
    url.searchParams.delete(name);
    return value;
  };
  return {
    dialect: /^postgres/i.test(scheme) ? 'PostgreSQL' : 'MySQL',
    shown: `${url.protocol}//${url.host}${url.pathname}`,
    user: given('user', user),
    password: given('password', password),
    url,
  };
}
