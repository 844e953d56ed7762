# The console on PostgreSQL and Redis. It has no default secret: docs/deployment.md shows how to make the .env file.
name: logtiller

services:
  server:
    build: .
    restart: unless-stopped
    ports:
      - "127.0.0.1:7070:7070"
    environment:
      LOGTILLER_DATABASE_URL: postgres://logtiller:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/logtiller
      LOGTILLER_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379
      LOGTILLER_PUBLIC_URL: ${LOGTILLER_PUBLIC_URL:-}
      LOGTILLER_TRUST_PROXY: ${LOGTILLER_TRUST_PROXY:-}
      LOGTILLER_ADMIN_TOKEN: ${LOGTILLER_ADMIN_TOKEN:-}
      LOGTILLER_AGENT_TOKEN: ${LOGTILLER_AGENT_TOKEN:-}
      LOGTILLER_BASE_PATH: ${LOGTILLER_BASE_PATH:-}
      LOGTILLER_FORGET_AFTER: ${LOGTILLER_FORGET_AFTER:-}
      LOGTILLER_CAPTURE_RETENTION: ${LOGTILLER_CAPTURE_RETENTION:-}
      LOGTILLER_CAPTURE_STORAGE: ${LOGTILLER_CAPTURE_STORAGE:-}
      LOGTILLER_WEBHOOK_URL: ${LOGTILLER_WEBHOOK_URL:-}
      LOGTILLER_WEBHOOK_FORMAT: ${LOGTILLER_WEBHOOK_FORMAT:-}
      LOGTILLER_WEBHOOK_SECRET: ${LOGTILLER_WEBHOOK_SECRET:-}
      LOGTILLER_OIDC_ISSUER: ${LOGTILLER_OIDC_ISSUER:-}
      LOGTILLER_OIDC_CLIENT_ID: ${LOGTILLER_OIDC_CLIENT_ID:-}
      LOGTILLER_OIDC_CLIENT_SECRET: ${LOGTILLER_OIDC_CLIENT_SECRET:-}
      LOGTILLER_OIDC_GROUPS: ${LOGTILLER_OIDC_GROUPS:-}
      LOGTILLER_OIDC_GROUPS_CLAIM: ${LOGTILLER_OIDC_GROUPS_CLAIM:-}
      LOGTILLER_OIDC_SCOPES: ${LOGTILLER_OIDC_SCOPES:-}
      LOGTILLER_SELF_AGENT: ${LOGTILLER_SELF_AGENT:-}
      LOGTILLER_LOG_LEVEL: ${LOGTILLER_LOG_LEVEL:-}
      HTTPS_PROXY: ${HTTPS_PROXY:-}
      HTTP_PROXY: ${HTTP_PROXY:-}
      NO_PROXY: ${NO_PROXY:-}
    healthcheck:
      test: ["CMD", "node", "apps/server/dist/cli.js", "ready"]
      interval: 10s
      timeout: 5s
      start_period: 30s
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: logtiller
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since on its first start the image runs a temporary server on the Unix socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=logtiller"]
      interval: 5s
      retries: 10

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # It only passes messages on, so there is nothing to save.
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD", "redis-cli", "-e", "ping"]
      interval: 5s
      retries: 10

  example:
    profiles: [example]
    build: .
    init: true
    command: ["node", "examples/dist/shop.js"]
    environment:
      LOGTILLER_URL: http://server:7070${LOGTILLER_BASE_PATH:-}
      LOGTILLER_TOKEN: ${LOGTILLER_AGENT_TOKEN:-}
    healthcheck:
      disable: true
    depends_on:
      server: { condition: service_healthy }

volumes:
  postgres:
