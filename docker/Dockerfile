# Build from the repository's root: docker build -f docker/Dockerfile -t symbet .
FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -rf /source \
    && useradd --create-home --uid 1000 symbet \
    && install -d -o symbet -g symbet /work /home/symbet/.cache

USER symbet
WORKDIR /work
ENTRYPOINT ["symbet"]
CMD ["--help"]
