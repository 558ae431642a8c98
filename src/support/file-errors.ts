import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { codeOf, InputError, suggestion } from './errors.js';

/** The error to throw for a failure of the file system: an `InputError` where the path is to blame. */
export function fileError(error: unknown, file: string, action: 'read' | 'write'): unknown {
  const refusal = (problem: string, remedy: string): InputError => new InputError(problem, remedy, { file });
  switch (codeOf(error)) {
    case 'ENOENT':
      if (action === 'write') return refusal('cannot create a file here', 'Choose another path.');
      return refusal('no such file or folder', `${suggestion(basename(file), siblings(file))}Check the path.`);
    case 'EISDIR':
      return refusal('this is a folder, where a file is needed', 'Name a file.');
    case 'ENOTDIR':
    case 'EEXIST':
      return refusal('a part of this path is a file, where a folder is needed', 'Check the path.');
    case 'ENAMETOOLONG':
      return refusal('the name is too long', 'Check the path.');
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      return refusal(`no permission to ${action} here`, 'Change its permissions, or use another path.');
    case 'ENOSPC':
    case 'EDQUOT':
    case 'EFBIG':
      return new Error(
        `${file}: there is no room left for this file. Earlier output is as it was. Free some space, or write elsewhere.`,
        { cause: error },
      );
    default:
      return error;
  }
}

function siblings(file: string): string[] {
  try {
    return readdirSync(dirname(file));
  } catch {
    return [];
  }
}
