# From the repository's root: docker build -f deploy/Dockerfile -t curvecast .
FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt "/source[s3]" \
    && rm -r /source \
    && useradd --create-home --uid 1000 curvecast \
    && install -d -o curvecast /data

USER curvecast
WORKDIR /data
ENV OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 DO_NOT_TRACK=1 PREFECT_SERVER_ANALYTICS_ENABLED=false
CMD ["curvecast", "--help"]
