import { serveParsed } from '../parsed-files/serve.js';
import { Mapping } from './mapping.js';

serveParsed((bytes) => new Mapping(bytes));
