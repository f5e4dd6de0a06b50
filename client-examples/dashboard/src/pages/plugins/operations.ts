import { graphql } from '../../api';
import type { ProjectPluginsQuery } from '../../generated/graphql';

export const PLUGINS = graphql(`
  query ProjectPlugins($project: String!) {
    project(slug: $project) {
      separateEnvironments
      maxGroupSize
      plugins {
        name
        description
        kind
        version
        state
        switchedOffReason
        options
        optionsSchema
        usage {
          calls
          hits
          failures
          meanMilliseconds
          lastError
          lastErrorAt
        }
      }
    }
  }
`);

export type Plugin = ProjectPluginsQuery['project']['plugins'][number];

export const CONFIGURE = graphql(`
  mutation ConfigureGrouping($project: String!, $settings: GroupingInput!, $history: History) {
    configureGrouping(project: $project, input: $settings, history: $history) {
      id
    }
  }
`);

export const START_SHADOW = graphql(`
  mutation StartShadow(
    $project: String!
    $source: String
    $options: JSON
    $settings: GroupingInput
  ) {
    startShadow(project: $project, source: $source, options: $options, settings: $settings) {
      id
    }
  }
`);
