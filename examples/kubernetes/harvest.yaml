# The coordinator, every night. It needs a Redis service named "redis", the ConfigMap "tds2stac" with a
# config.yaml, and a volume claim "stac" on storage whose file locks work.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: tds2stac-harvest
spec:
  schedule: "15 2 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      template:
        metadata:
          annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
        spec:
          restartPolicy: Never
          securityContext: { fsGroup: 1000 }
          containers:
            - name: harvest
              image: tds2stac
              args:
                - harvest
                - --config=/etc/tds2stac/config.yaml
                - --out=/data/stac
                - --redis=redis://redis:6379
                - --metrics-port=9464
                - --metrics-host=0.0.0.0
                - --log-format=json
              volumeMounts:
                - { name: config, mountPath: /etc/tds2stac }
                - { name: stac, mountPath: /data }
          volumes:
            - { name: config, configMap: { name: tds2stac } }
            - { name: stac, persistentVolumeClaim: { claimName: stac } }
