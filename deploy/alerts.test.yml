# promtool test rules deploy/alerts.test.yml
# The instances a and b share a database. Samples are a minute apart.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: one instance stops, then the other
    interval: 1m
    input_series:
      - {series: 'up{job="interlock",instance="a"}', values: 1 0x20}
      - {series: 'up{job="interlock",instance="b"}', values: 1x9 0x11}
    alert_rule_test:
      - {eval_time: 5m, alertname: InterlockInstanceDown}
      - eval_time: 6m
        alertname: InterlockInstanceDown
        exp_alerts:
          - exp_labels: {severity: warning, job: interlock, instance: a}
            exp_annotations: {summary: a does not answer; another instance does.}
      - {eval_time: 10m, alertname: InterlockDown}
      - eval_time: 11m
        alertname: InterlockDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No instance of Interlock answers.}
      - {eval_time: 20m, alertname: InterlockInstanceDown}

  - name: an instance with two yards loses the database
    interval: 1m
    input_series:
      - {series: 'interlock_store_up{instance="a",yard="east"}', values: 1 0 0}
      - {series: 'interlock_store_up{instance="a",yard="west"}', values: 1 0 0}
      - {series: 'interlock_store_up{instance="b",yard="east"}', values: 1 1 1}
    alert_rule_test:
      - {eval_time: 1m, alertname: InterlockStoreDown}
      - eval_time: 2m
        alertname: InterlockStoreDown
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "a cannot use the database, and sets no routes."}

  - name: slow routes count, and quick reports and slow exports do not
    interval: 1m
    input_series:
      - series: interlock_http_request_duration_seconds_bucket{handler="set_route",le="0.5"}
        values: 0+98x20
      - series: interlock_http_request_duration_seconds_bucket{handler="set_route",le="1.0"}
        values: 0+100x20
      - series: interlock_http_request_duration_seconds_bucket{handler="set_route",le="+Inf"}
        values: 0+100x20
      - series: interlock_http_request_duration_seconds_bucket{handler="report",le="0.5"}
        values: 0+100x20
      - series: interlock_http_request_duration_seconds_bucket{handler="report",le="+Inf"}
        values: 0+100x20
      - series: interlock_http_request_duration_seconds_bucket{handler="export_points",le="1.0"}
        values: 0x20
      - series: interlock_http_request_duration_seconds_bucket{handler="export_points",le="+Inf"}
        values: 0+100x20
    alert_rule_test:
      - {eval_time: 9m, alertname: InterlockSlow}
      - eval_time: 15m
        alertname: InterlockSlow
        exp_alerts:
          - exp_labels: {severity: warning, handler: set_route}
            exp_annotations: {summary: Over 1% of set_route calls take more than half a second.}

  - name: the link is lost, and comes back with two points still unknown
    interval: 1m
    input_series:
      - {series: 'interlock_field_link_up{instance="a",yard="east"}', values: 1 0x8 1x10}
      - {series: 'interlock_field_link_up{instance="b",yard="east"}', values: 1 0x8 1x10}
      - series: interlock_equipment_unknown{instance="a",yard="east",kind="point"}
        values: 0 17x8 2x10
      - series: interlock_equipment_unknown{instance="b",yard="east",kind="point"}
        values: 0 17x8 2x10
    alert_rule_test:
      - {eval_time: 1m, alertname: InterlockFieldLinkDown}
      - eval_time: 2m
        alertname: InterlockFieldLinkDown
        exp_alerts:
          - exp_labels: {severity: critical, yard: east}
            exp_annotations: {summary: The field of east is not being heard.}
      - {eval_time: 9m, alertname: InterlockEquipmentUnknown}
      - {eval_time: 15m, alertname: InterlockFieldLinkDown}
      - eval_time: 15m
        alertname: InterlockEquipmentUnknown
        exp_alerts:
          - exp_labels: {severity: warning, yard: east, kind: point}
            exp_annotations: {summary: "Unknown points in east: 2."}

  - name: a throw fails and the point is repaired, after earlier failures
    interval: 1m
    input_series:
      - {series: 'interlock_throws_failed_total{instance="a",yard="east"}', values: 7x4 8x25}
      - {series: 'interlock_throws_failed_total{instance="b",yard="east"}', values: 7x4 8x25}
      - series: interlock_equipment_faulty{instance="a",yard="east",kind="point"}
        values: 0x4 1x4 0x20
      - series: interlock_equipment_faulty{instance="b",yard="east",kind="point"}
        values: 0x4 1x4 0x20
    alert_rule_test:
      - {eval_time: 4m, alertname: InterlockThrowFailed}
      - eval_time: 5m
        alertname: InterlockThrowFailed
        exp_alerts:
          - exp_labels: {severity: warning, yard: east}
            exp_annotations: {summary: A point in east did not finish its throw in time.}
      - eval_time: 6m
        alertname: InterlockEquipmentFaulty
        exp_alerts:
          - exp_labels: {severity: warning, yard: east, kind: point}
            exp_annotations: {summary: "Faulty points in east: 1."}
      - {eval_time: 10m, alertname: InterlockEquipmentFaulty}
      - {eval_time: 25m, alertname: InterlockThrowFailed}

  - name: refusals count when they are many and most, and are not doubled by a second instance
    interval: 1m
    input_series:
      - {series: 'interlock_routes_refused_total{instance="a",yard="stuck"}', values: 0+2x20}
      - {series: 'interlock_routes_set_total{instance="a",yard="stuck"}', values: 0+1x20}
      - {series: 'interlock_routes_refused_total{instance="a",yard="busy"}', values: 0+2x20}
      - {series: 'interlock_routes_set_total{instance="a",yard="busy"}', values: 0+3x20}
      - {series: 'interlock_routes_refused_total{instance="a",yard="quiet"}', values: 0+1x6 7x13}
      - {series: 'interlock_routes_refused_total{instance="b",yard="quiet"}', values: 0+1x6 7x13}
      - {series: 'interlock_routes_set_total{instance="a",yard="quiet"}', values: 0x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: InterlockRoutesRefused
        exp_alerts:
          - exp_labels: {severity: warning, yard: stuck}
            exp_annotations: {summary: Most requests for a route in stuck are refused.}

  - name: each point that needs attention raises one alert, until it is serviced
    interval: 1m
    input_series:
      - series: interlock_point_attention{instance="a",yard="east",point="P1",flag="overdue"}
        values: 1x5 0
      - series: interlock_point_attention{instance="b",yard="east",point="P1",flag="overdue"}
        values: 1x5 0
      - series: interlock_point_attention{instance="a",yard="east",point="P2",flag="due"}
        values: 1x5
      - series: interlock_point_attention{instance="b",yard="east",point="P2",flag="due"}
        values: 1x5
      - series: interlock_point_attention{instance="a",yard="east",point="P3",flag="drifting"}
        values: 1x5
      - series: interlock_point_attention{instance="b",yard="east",point="P3",flag="drifting"}
        values: 1x5
      - series: interlock_point_attention{instance="a",yard="east",point="P4",flag="idle"}
        values: 1x5
      - series: interlock_point_attention{instance="b",yard="east",point="P4",flag="idle"}
        values: 1x5
      - series: interlock_point_attention{instance="a",yard="east",point="P5",flag="failed"}
        values: 1x2 0
      - series: interlock_point_attention{instance="b",yard="east",point="P5",flag="failed"}
        values: 1x2 0
      - {series: 'interlock_point_life_used_ratio{instance="a",yard="east",point="P1"}', values: 0.9x5}
      - {series: 'interlock_point_life_used_ratio{instance="b",yard="east",point="P1"}', values: 0.9x5}
      - {series: 'interlock_point_life_used_ratio{instance="a",yard="east",point="P2"}', values: 0.8x5}
      - {series: 'interlock_point_life_used_ratio{instance="b",yard="east",point="P2"}', values: 0.8x5}
    alert_rule_test:
      - eval_time: 5m
        alertname: InterlockPointOverdue
        exp_alerts:
          - exp_labels: {severity: warning, yard: east, point: P1}
            exp_annotations: {summary: P1 in east is overdue for service.}
      - {eval_time: 6m, alertname: InterlockPointOverdue}
      - eval_time: 1m
        alertname: InterlockPointFailed
        exp_alerts:
          - exp_labels: {severity: warning, yard: east, point: P5}
            exp_annotations: {summary: P5 in east has failed.}
      - {eval_time: 3m, alertname: InterlockPointFailed}
      - eval_time: 5m
        alertname: InterlockPointDue
        exp_alerts:
          - exp_labels: {severity: info, yard: east, point: P2}
            exp_annotations: {summary: P2 in east is due for service within 14 days.}
      - eval_time: 5m
        alertname: InterlockPointDrifting
        exp_alerts:
          - exp_labels: {severity: warning, yard: east, point: P3}
            exp_annotations: {summary: P3 in east is drifting.}
      - eval_time: 5m
        alertname: InterlockPointIdle
        exp_alerts:
          - exp_labels: {severity: info, yard: east, point: P4}
            exp_annotations: {summary: P4 in east is idle and needs exercise.}
      - eval_time: 5m
        alertname: InterlockPointNearRatedLife
        exp_alerts:
          - exp_labels: {severity: info, yard: east, point: P1}
            exp_annotations: {summary: P1 in east has made 90% of its rated throws.}
