# Prefect on PostgreSQL, the schedule, and a Dask cluster. See docs/deployment.md.
# Only the Prefect UI is published, and only to this machine. The two passwords come from deploy/.env.
name: curvecast

x-curvecast: &curvecast
  image: curvecast
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped

x-client: &client
  PREFECT_API_URL: http://prefect:4200/api
  PREFECT_API_AUTH_STRING: admin:${PREFECT_PASSWORD:?set PREFECT_PASSWORD in deploy/.env}

# Runs may read the configuration and the rates, and write only to these two folders.
x-data: &data
  - ./data:/data:ro
  - ./data/runs:/data/runs
  - ./data/downloads:/data/downloads

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: prefect
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in deploy/.env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck: {test: pg_isready -U prefect, interval: 5s, retries: 20}

  prefect:
    <<: *curvecast
    command: prefect server start --host 0.0.0.0 --port 4200
    environment:
      PREFECT_SERVER_DATABASE_CONNECTION_URL: postgresql+asyncpg://prefect:${POSTGRES_PASSWORD}@postgres:5432/prefect
      PREFECT_SERVER_API_AUTH_STRING: admin:${PREFECT_PASSWORD}
      PREFECT_SERVER_UI_API_URL: /api
      PREFECT_SERVER_ANALYTICS_ENABLED: "false"
      PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT: "false"
    ports: ["127.0.0.1:4200:4200"]
    depends_on: {postgres: {condition: service_healthy}}
    healthcheck:
      test: python -c "import urllib.request as r; r.urlopen('http://127.0.0.1:4200/api/health')"
      interval: 5s
      retries: 60

  # It runs the schedule, and after a restart announces and resumes what was interrupted.
  serve: &runner
    <<: *curvecast
    command: curvecast serve /data/curvecast.yaml
    environment:
      <<: *client
      # Confined to this file, whatever it says under schedule.confine.
      CURVECAST_CONFIGURATIONS: /data/curvecast.yaml
    env_file: [{path: credentials.env, required: false}]  # FRED's key and S3's
    volumes: *data
    stop_grace_period: 90s
    depends_on: {prefect: {condition: service_healthy}, dask-scheduler: {condition: service_started}}

  # These two stand in for `serve` where a work pool is wanted: docker compose up worker register dask-worker
  worker:
    <<: *runner
    profiles: [pool]
    command: prefect worker start --pool curvecast --type process --limit 2

  # It fails until the worker has made the pool, and is then done.
  register:
    <<: *curvecast
    profiles: [pool]
    restart: on-failure
    command: curvecast serve /data/curvecast.yaml --work-pool curvecast
    environment: *client
    volumes: ["./data:/data:ro"]
    depends_on: [worker]

  dask-scheduler:
    <<: *curvecast
    command: dask scheduler --host 0.0.0.0 --port 8786 --no-dashboard --dashboard-address 127.0.0.1:0

  dask-worker:
    <<: *curvecast
    command: dask worker tcp://dask-scheduler:8786 --host 0.0.0.0 --nthreads 1 --no-dashboard --dashboard-address 127.0.0.1:0
    environment:
      # Dask's default makes backtests spend a third of their time paging memory in again.
      DASK_DISTRIBUTED__NANNY__PRE_SPAWN_ENVIRON: "{'MALLOC_TRIM_THRESHOLD_': 268435456, 'MALLOC_MMAP_THRESHOLD_': 33554432}"
    deploy: {replicas: 2}

volumes:
  database:
