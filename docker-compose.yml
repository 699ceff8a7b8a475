# The whole system on one machine. docs/deployment.md says how to make the three secrets.
name: wedgeplan

x-wedgeplan: &wedgeplan
  build:
    context: .
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-logs: &logs
  WEDGEPLAN_LOG_LEVEL: ${WEDGEPLAN_LOG_LEVEL:-}
x-database: &database
  WEDGEPLAN_DATABASE_URL: postgresql://wedgeplan:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/wedgeplan
x-broker: &broker
  WEDGEPLAN_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0

x-checks: &checks
  interval: 5s
  timeout: 5s
  retries: 3
  start_period: 120s
x-heartbeat: &heartbeat
  <<: *checks
  test: [CMD-SHELL, "find heartbeat -newermt '15 seconds ago' | grep -q ."]

services:
  postgres:
    image: postgres:16-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: wedgeplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_DB: wedgeplan
    volumes:
      - jobs:/var/lib/postgresql/data
    healthcheck:
      <<: *checks
      # Over TCP, since the server that sets up a new volume answers on the socket file alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, "5432", -U, wedgeplan]

  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    # Redis holds only wedges in flight, so it saves nothing.
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      <<: *checks
      test: [CMD-SHELL, "redis-cli -h 127.0.0.1 -p 6379 ping | grep -q PONG"]

  migrate:
    <<: *wedgeplan
    command: [wedgeplan, migrate]
    restart: "no"
    environment:
      <<: [*database, *logs]
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *wedgeplan
    command: [wedgeplan, api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: [*database, *logs]
      WEDGEPLAN_API_KEYS: ${WEDGEPLAN_API_KEYS:?set it in .env}
      WEDGEPLAN_WEBHOOK_HOSTS: ${WEDGEPLAN_WEBHOOK_HOSTS:-}
      WEDGEPLAN_WEBHOOK_SECRET: ${WEDGEPLAN_WEBHOOK_SECRET:-}
      WEDGEPLAN_MAX_BODY_MB: ${WEDGEPLAN_MAX_BODY_MB:-}
      WEDGEPLAN_MAX_STOPS: ${WEDGEPLAN_MAX_STOPS:-}
      WEDGEPLAN_MAX_TIME_LIMIT: ${WEDGEPLAN_MAX_TIME_LIMIT:-}
      WEDGEPLAN_MAX_OPEN_JOBS: ${WEDGEPLAN_MAX_OPEN_JOBS:-}
      WEDGEPLAN_MAX_REQUEST_RATE: ${WEDGEPLAN_MAX_REQUEST_RATE:-}
      WEDGEPLAN_MAX_STREAMS: ${WEDGEPLAN_MAX_STREAMS:-}
      WEDGEPLAN_API_THREADS: ${WEDGEPLAN_API_THREADS:-}
      WEDGEPLAN_MAX_VROOM_REQUESTS: ${WEDGEPLAN_MAX_VROOM_REQUESTS:-}
      WEDGEPLAN_VROOM_WAIT: ${WEDGEPLAN_VROOM_WAIT:-}
      WEDGEPLAN_VROOM_ORIGINS: ${WEDGEPLAN_VROOM_ORIGINS:-}
      WEDGEPLAN_MAX_ROAD_FETCHES: ${WEDGEPLAN_MAX_ROAD_FETCHES:-}
      WEDGEPLAN_OSRM_URL: ${WEDGEPLAN_OSRM_URL:-}
      WEDGEPLAN_OSRM_TABLE_SIZE: ${WEDGEPLAN_OSRM_TABLE_SIZE:-}
      WEDGEPLAN_OSRM_CONNECTIONS: ${WEDGEPLAN_OSRM_CONNECTIONS:-}
      WEDGEPLAN_OSRM_TIMEOUT: ${WEDGEPLAN_OSRM_TIMEOUT:-}
      WEDGEPLAN_OSRM_DEADLINE: ${WEDGEPLAN_OSRM_DEADLINE:-}
      WEDGEPLAN_OSRM_MAX_PLACES: ${WEDGEPLAN_OSRM_MAX_PLACES:-}
      WEDGEPLAN_OSRM_MAX_SNAP: ${WEDGEPLAN_OSRM_MAX_SNAP:-}
      WEDGEPLAN_TILE_URL: ${WEDGEPLAN_TILE_URL:-}
      WEDGEPLAN_TILE_ATTRIBUTION: ${WEDGEPLAN_TILE_ATTRIBUTION:-}
    ports:
      - "${API_ADDRESS:-127.0.0.1:8000}:8000"
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      <<: *checks
      test:
        - CMD
        - python
        - -c
        - >-
          from http.client import HTTPConnection;
          api = HTTPConnection('127.0.0.1', 8000, timeout=4); api.request('GET', '/health');
          raise SystemExit(api.getresponse().status != 200)

  decoupler:
    <<: *wedgeplan
    command: [wedgeplan, decoupler, --heartbeat, heartbeat]
    environment:
      <<: [*database, *broker, *logs]
    depends_on:
      migrate: {condition: service_completed_successfully}
      redis: {condition: service_healthy}
    healthcheck: *heartbeat

  # One core each: docker compose up --scale optimizer=N
  optimizer:
    <<: *wedgeplan
    command: [wedgeplan, optimizer, --workers, "1", --heartbeat, heartbeat]
    scale: 2
    environment:
      <<: [*broker, *logs]
    depends_on:
      redis: {condition: service_healthy}
    healthcheck: *heartbeat

volumes:
  jobs:
