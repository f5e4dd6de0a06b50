ARG NODE_VERSION=26

# The full image has the compiler that better-sqlite3 needs where it cannot download a binary.
FROM node:${NODE_VERSION}-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
# `npm ci` would run `prepare`, which builds, and the source is not here yet.
RUN npm pkg delete scripts.prepare && npm ci --no-audit --no-fund
COPY . .
# The native runtime is a development package, with binaries for five platforms. This keeps one.
RUN mkdir /native && cp -r node_modules/onnxruntime-node node_modules/onnxruntime-common /native \
  && find /native/onnxruntime-node/bin -mindepth 3 -maxdepth 3 \
    ! -path "*/linux/$(node --print process.arch)" -exec rm -r {} +
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:${NODE_VERSION}-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /native node_modules
COPY --from=build /app/package.json /app/schema.graphql /app/LICENSE ./
COPY --from=build /app/dist dist
COPY --from=build /app/plugins/embedding/model plugins/embedding/model
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/templates templates
RUN chmod +x dist/server/cli/main.js \
  && ln -s /app/dist/server/cli/main.js /usr/local/bin/sheaf \
  && install -d -o node -g node -m 700 /data

ENV NODE_ENV=production HOST=0.0.0.0 PORT=4000 SHEAF_DATA_DIR=/data
# The image's user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
VOLUME /data
EXPOSE 4000
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health`).then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
# No shell and no npm in between, so SIGTERM reaches the server and it drains.
ENTRYPOINT ["sheaf"]
CMD ["serve"]
