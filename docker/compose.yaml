# symbet beside the official Neo4j image. docs/operations.md shows its use.
services:
  # The image's own NEO4J_AUTH refuses a password with a slash. This counts only for a new volume.
  first-password:
    image: &neo4j-image neo4j:5.26-community
    command:
      - neo4j-admin
      - dbms
      - set-initial-password
      - --
      - &password ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 or more characters}
    volumes:
      - graph:/data

  neo4j:
    image: *neo4j-image
    depends_on:
      first-password:
        condition: service_completed_successfully
    environment:
      # For the health check. The image would take a name that begins with NEO4J_ for a setting.
      GRAPH_PASSWORD: *password
      NEO4J_server_memory_heap_max__size: 2g
      NEO4J_server_memory_pagecache_size: 1g
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - graph:/data
    healthcheck:
      test:
        - CMD-SHELL
        - NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$$GRAPH_PASSWORD" cypher-shell "RETURN 1"
      interval: 10s
      timeout: 20s
      retries: 12
      start_period: 20s

  symbet: &symbet
    build:
      context: ..
      dockerfile: docker/Dockerfile
    profiles: [tools]
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: *password
      SYMBET_TOKEN: ${SYMBET_TOKEN:-}
    volumes:
      - projects:/work
      - cache:/home/symbet/.cache
      # Compose takes a relative path from this file's folder, so docker/compose makes it absolute.
      # In this long form a folder that is not there is an error, and is not made empty.
      - type: bind
        source: ${PROTEOMES:-.}
        target: /proteomes
        read_only: true

  browser:
    <<: *symbet
    command: [serve, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:8000:8000

volumes:
  graph:
  projects:
  cache:
