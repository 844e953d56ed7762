FROM mcr.microsoft.com/dotnet/sdk:10.0 AS dotnet
COPY packages/dotnet /source
RUN dotnet pack /source/src/Logtiller --output /packages && \
    dotnet pack /source/src/Logtiller.Extensions.Logging --output /packages

FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --include=dev --ignore-scripts && npm run build
RUN npm ci --omit=dev --ignore-scripts --workspaces=false
COPY --from=dotnet /packages apps/server/dist/nuget

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json package.json
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/apps/server/dist apps/server/dist
COPY --from=build /app/apps/web/dist apps/web/dist
COPY --from=build /app/examples/dist examples/dist
RUN install -d -o node -g node -m 700 /data && ln -s /app/apps/server/dist/cli.js /usr/local/bin/logtiller
USER node
ENV NODE_ENV=production LOGTILLER_HOST=0.0.0.0 LOGTILLER_PORT=7070 LOGTILLER_DATA_DIR=/data
VOLUME /data
EXPOSE 7070
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["node", "apps/server/dist/cli.js", "ready"]
CMD ["node", "apps/server/dist/cli.js", "serve"]
