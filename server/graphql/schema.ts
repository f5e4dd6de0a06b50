// Each of these adds its types and fields to the builder.
import './dry-run.js';
import './group-list.js';
import './group.js';
import './insight.js';
import './key.js';
import './node.js';
import './occurrence.js';
import './plugin.js';
import './project.js';
import './report.js';
import './similar.js';
import './subscriptions.js';
import './token.js';
import './webhook-mutations.js';
import './webhook.js';
import { builder } from './builder.js';

export const schema = builder.toSchema();
