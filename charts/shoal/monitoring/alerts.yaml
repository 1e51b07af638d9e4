groups:
  - name: shoal
    rules:
      - alert: ShoalOperatorAbsent
        expr: absent(shoal_operator_leading == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No Shoal operator leads."
          description: "Fleets serve on, but a failed pod's slots refuse writes until an operator is back. See the operator's pods and their logs."
      - alert: ShoalReconcileFailing
        expr: rate(shoal_operator_reconcile_errors_total[5m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The Shoal operator keeps failing to reconcile."
          description: "The log of {{ $labels.pod }} names the cause."
      - alert: ShoalClusterStalled
        expr: shoal_cluster_condition{condition="Stalled"} == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cachecluster }} cannot reach its spec without help."
          description: "See: kubectl describe -n {{ $labels.namespace }} cachecluster {{ $labels.cachecluster }}"
      - alert: ShoalMajorityLost
        expr: shoal_cluster_condition{condition="MajorityLost"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Most members of {{ $labels.namespace }}/{{ $labels.cachecluster }} do not answer, so it refuses writes."
          description: "If their machines are off for good, delete those Nodes. See: kubectl describe -n {{ $labels.namespace }} cachecluster {{ $labels.cachecluster }}"
      - alert: ShoalClusterDegraded
        expr: shoal_cluster_condition{condition="Degraded"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cachecluster }} has lost a pod or its analyzer."
          description: "See: kubectl describe -n {{ $labels.namespace }} cachecluster {{ $labels.cachecluster }}"
      - alert: ShoalScalingLimited
        expr: shoal_cluster_condition{condition="ScalingLimited"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.cachecluster }} cannot meet an autoscaling target."
          description: "See: kubectl describe -n {{ $labels.namespace }} cachecluster {{ $labels.cachecluster }}"
      - alert: ShoalCertificateExpiring
        expr: shoal_cluster_certificate_expiry_timestamp_seconds - time() < 6 * 3600
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "A certificate of {{ $labels.namespace }}/{{ $labels.cachecluster }} runs out within 6 hours."
          description: "Renew the authority in spec.tls.authoritySecret, if there is one. See: kubectl describe -n {{ $labels.namespace }} cachecluster {{ $labels.cachecluster }}"
      - alert: ShoalNodeSaturated
        expr: rate(shoal_node_loop_cpu_seconds_total[5m]) / shoal_node_loops > 0.9
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The loops of {{ $labels.pod }} are over 90% busy."
          description: "Add replicas or cores to {{ $labels.namespace }}/{{ $labels.cachecluster }}."
      - alert: ShoalRequestsRefused
        expr: sum by (namespace, cachecluster) (rate(shoal_sidecar_refusals_total[5m])) / sum by (namespace, cachecluster) (rate(shoal_sidecar_requests_total[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Over 1% of the HTTP requests to {{ $labels.namespace }}/{{ $labels.cachecluster }} get no answer from an application."
          description: "See the application's logs and readiness."
