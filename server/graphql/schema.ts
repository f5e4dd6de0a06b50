// Each of these adds its types and fields to the builder.
import './activity.js';
import './dropped.js';
import './dry-run.js';
import './group-list.js';
import './group.js';
import './insight.js';
import './key.js';
import './merge.js';
import './node.js';
import './occurrence.js';
import './plugin.js';
import './project.js';
import './regroup.js';
import './report.js';
import './rule-mutations.js';
import './rule-preview.js';
import './rule-suggestions.js';
import './rule.js';
import './similar.js';
import './split.js';
import './status.js';
import './subscriptions.js';
import './token.js';
import './webhook-mutations.js';
import './webhook.js';
import { builder } from './builder.js';

export const schema = builder.toSchema();
