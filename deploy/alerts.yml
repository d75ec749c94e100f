# Instances on one database export the same ledger, so its series are joined with max, never sum.
# Latency is each instance's own, and is summed.
groups:
  - name: interlock-service
    rules:
      - alert: InterlockDown
        expr: absent(up{job="interlock"} == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No instance of Interlock answers.

      - alert: InterlockInstanceDown
        expr: up{job="interlock"} == 0 and on (job) up{job="interlock"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer; another instance does."

      - alert: InterlockStoreDown
        expr: min by (instance) (interlock_store_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use the database, and sets no routes."

      - alert: InterlockSlow
        expr: |
          histogram_quantile(0.99, sum by (handler, le) (rate(
            interlock_http_request_duration_seconds_bucket{handler=~"recommend|set_route|report"}[5m]
          ))) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 1% of {{ $labels.handler }} calls take more than half a second.

  - name: interlock-yard
    rules:
      - alert: InterlockFieldLinkDown
        expr: max by (yard) (interlock_field_link_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The field of {{ $labels.yard }} is not being heard.

      - alert: InterlockEquipmentFaulty
        expr: max by (yard, kind) (interlock_equipment_faulty) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Faulty {{ $labels.kind }}s in {{ $labels.yard }}: {{ $value }}."

      # A lost link makes everything unknown, and has an alert of its own.
      - alert: InterlockEquipmentUnknown
        expr: |
          max by (yard, kind) (interlock_equipment_unknown) > 0
          and on (yard) interlock_field_link_up == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Unknown {{ $labels.kind }}s in {{ $labels.yard }}: {{ $value }}."

      - alert: InterlockThrowFailed
        expr: max by (yard) (increase(interlock_throws_failed_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A point in {{ $labels.yard }} did not finish its throw in time.

      - alert: InterlockRoutesRefused
        expr: |
          max by (yard) (increase(interlock_routes_refused_total[30m])) > 10
          and max by (yard) (increase(interlock_routes_refused_total[30m]))
            > max by (yard) (increase(interlock_routes_set_total[30m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Most requests for a route in {{ $labels.yard }} are refused.

  - name: interlock-points
    rules:
      - alert: InterlockPointFailed
        expr: max by (yard, point) (interlock_point_attention{flag="failed"}) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.point }} in {{ $labels.yard }} has failed."

      - alert: InterlockPointOverdue
        expr: max by (yard, point) (interlock_point_attention{flag="overdue"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.point }} in {{ $labels.yard }} is overdue for service."

      - alert: InterlockPointDue
        expr: max by (yard, point) (interlock_point_attention{flag="due"}) == 1
        for: 5m
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.point }} in {{ $labels.yard }} is due for service within 14 days."

      - alert: InterlockPointDrifting
        expr: max by (yard, point) (interlock_point_attention{flag="drifting"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.point }} in {{ $labels.yard }} is drifting."

      - alert: InterlockPointIdle
        expr: max by (yard, point) (interlock_point_attention{flag="idle"}) == 1
        for: 5m
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.point }} in {{ $labels.yard }} is idle and needs exercise."

      - alert: InterlockPointNearRatedLife
        expr: max by (yard, point) (interlock_point_life_used_ratio) >= 0.9
        for: 5m
        labels: {severity: info}
        annotations:
          summary: >-
            {{ $labels.point }} in {{ $labels.yard }} has made
            {{ $value | humanizePercentage }} of its rated throws.
