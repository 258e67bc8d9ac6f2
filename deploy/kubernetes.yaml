# An example: the schedule and a Dask cluster, for a Prefect server that you run already.
# First push the image, and create:
#   kubectl create secret generic curvecast --from-literal=PREFECT_API_URL=... --from-literal=PREFECT_API_AUTH_STRING=...
#   kubectl create configmap curvecast --from-file=curvecast.yaml --from-file=portfolio.csv
# FRED_API_KEY and the AWS_ variables go in the same secret. Start from deploy/curvecast.yaml, with a store such as
# s3://bucket/runs, market.downloads in place of market.inputs, portfolio.csv, and market.archive /data/downloads.
apiVersion: apps/v1
kind: Deployment
metadata: {name: curvecast-worker}
spec:
  strategy: {type: Recreate}  # only one `serve` may run at a time
  selector: {matchLabels: {app: curvecast, role: prefect-worker}}
  template:
    metadata: {labels: {app: curvecast, role: prefect-worker}}
    spec:
      containers:
        - name: worker
          image: curvecast
          command: [curvecast, serve, /config/curvecast.yaml]
          env: [{name: CURVECAST_CONFIGURATIONS, value: /config/curvecast.yaml}]
          envFrom: [{secretRef: {name: curvecast}}]
          volumeMounts: [{name: config, mountPath: /config}]
          resources: {requests: {cpu: 1, memory: 2Gi}}
      volumes: [{name: config, configMap: {name: curvecast}}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: dask-scheduler}
spec:
  selector: {matchLabels: {app: curvecast, role: dask-scheduler}}
  template:
    metadata: {labels: {app: curvecast, role: dask-scheduler}}
    spec:
      containers:
        - {name: scheduler, image: curvecast, command: [dask, scheduler, --port, "8786", --no-dashboard]}
---
apiVersion: v1
kind: Service
metadata: {name: dask-scheduler}
spec:
  selector: {app: curvecast, role: dask-scheduler}
  ports: [{port: 8786}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: dask-worker}
spec:
  replicas: 4
  selector: {matchLabels: {app: curvecast, role: dask-worker}}
  template:
    metadata: {labels: {app: curvecast, role: dask-worker}}
    spec:
      containers:
        - name: worker
          image: curvecast
          command: [dask, worker, "tcp://dask-scheduler:8786", --nthreads, "1", --no-dashboard]
          resources: {requests: {cpu: 1, memory: 1Gi}}
---
# Dask runs whatever it is sent, so only these pods may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {name: curvecast}
spec:
  podSelector: {matchLabels: {app: curvecast}}
  ingress: [{from: [{podSelector: {matchLabels: {app: curvecast}}}]}]
