schema: schema.graphql
documents:
  - client-examples/dashboard/src/**/*.{ts,tsx}
  - '!client-examples/dashboard/src/generated'
generates:
  client-examples/dashboard/src/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
    config:
      documentMode: string
      enumsAsTypes: true
      useTypeImports: true
      strictScalars: true
      scalars: { Count: number, DateTime: string, JSON: unknown }
