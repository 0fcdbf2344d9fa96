# Workers, scaled from none by the queue depth that the coordinator reports to Prometheus.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tds2stac-worker
spec:
  selector:
    matchLabels: { app: tds2stac-worker }
  template:
    metadata:
      labels: { app: tds2stac-worker }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
    spec:
      # Time to finish the jobs in hand.
      terminationGracePeriodSeconds: 300
      containers:
        - name: worker
          image: tds2stac
          args: [worker, "--redis=redis://redis:6379", --metrics-port=9464, --metrics-host=0.0.0.0, --log-format=json]
          envFrom:
            - secretRef: { name: tds2stac-credentials, optional: true }
          resources:
            requests: { cpu: "1", memory: 512Mi }
          readinessProbe:
            httpGet: { path: /healthz, port: 9464 }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: tds2stac-worker
spec:
  scaleTargetRef: { name: tds2stac-worker }
  minReplicaCount: 0
  maxReplicaCount: 8
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus:9090
        query: sum(max by (host) (tds2stac_queue_depth))
        # A busy host has 8 jobs queued, so this is a worker for every two hosts.
        threshold: "16"
