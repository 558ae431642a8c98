// Short names for the schemas of plain data. Only a process that checks such data loads this, since zod is slow to load.
import { z } from 'zod';

export const natural = z.int().min(0);
export const integer = z.int();
export const flag = z.boolean();
export const weight = z.union([z.number(), z.literal(Infinity)]);
export const ints = z.instanceof(Int32Array);
export const floats = z.instanceof(Float64Array);
export const object = z.strictObject;
