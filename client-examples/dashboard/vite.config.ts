import { defineConfig } from 'vite';

export default defineConfig({
  // Relative, so that the build works behind a proxy that adds a path.
  base: './',
  build: {
    // It is one script on purpose: see project-routes.tsx.
    chunkSizeWarningLimit: 700,

    outDir: '../../dist/dashboard',
    emptyOutDir: true,
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    // "use client" in libraries means nothing without server rendering.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
    license: { fileName: 'licences.md' },
    // Older targets would turn light-dark() into something that the theme switch cannot steer.
    cssTarget: ['chrome123', 'firefox120', 'safari17.5'],
  },
  server: {
    proxy: {
      '/graphql': { target: process.env['SHEAF_URL'] ?? 'http://127.0.0.1:4000', ws: true },
    },
  },
});
