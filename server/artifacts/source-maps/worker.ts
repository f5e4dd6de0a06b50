import { serveParsed } from '../parsed-files/serve.js';
import { ParsedMap } from './parsed-map.js';

serveParsed((bytes) => new ParsedMap(bytes));
