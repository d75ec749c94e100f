<?xml version="1.0" encoding="UTF-8"?>
<!-- A synthetic depot: five dead-end roads off one ladder. -->
<railml xmlns="https://www.railml.org/schemas/2018" version="2.4">
  <infrastructure id="depot" name="Sample depot">
    <tracks>
      <track id="LEAD" type="connectingTrack">
        <trackTopology>
          <trackBegin id="LEAD-begin" pos="0"><openEnd id="line"/></trackBegin>
          <trackEnd id="LEAD-end" pos="270"><connection id="p5" ref="t5"/></trackEnd>
          <connections>
            <switch id="P1" pos="135"><connection id="p1" ref="t1" orientation="outgoing" course="right"/></switch>
            <switch id="P2" pos="165"><connection id="p2" ref="t2" orientation="outgoing" course="right"/></switch>
            <switch id="P3" pos="195"><connection id="p3" ref="t3" orientation="outgoing" course="right"/></switch>
            <switch id="P4" pos="225"><connection id="p4" ref="t4" orientation="outgoing" course="right"/></switch>
          </connections>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="OUT" pos="0" dir="down" type="main"/>
            <signal id="IN" pos="120" dir="up" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="D0" pos="120"/>
            <trainDetector id="D1" pos="150"/>
            <trainDetector id="D2" pos="180"/>
            <trainDetector id="D3" pos="210"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="T2" type="sidingTrack">
        <trackTopology>
          <trackBegin id="T2-begin" pos="0"><connection id="t1" ref="p1"/></trackBegin>
          <trackEnd id="T2-end" pos="175"><bufferStop id="B2"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="S2" pos="15" dir="down" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="E2" pos="15"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="T3" type="sidingTrack">
        <trackTopology>
          <trackBegin id="T3-begin" pos="0"><connection id="t2" ref="p2"/></trackBegin>
          <trackEnd id="T3-end" pos="175"><bufferStop id="B3"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="S3" pos="15" dir="down" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="E3" pos="15"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="T4" type="sidingTrack">
        <trackTopology>
          <trackBegin id="T4-begin" pos="0"><connection id="t3" ref="p3"/></trackBegin>
          <trackEnd id="T4-end" pos="175"><bufferStop id="B4"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="S4" pos="15" dir="down" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="E4" pos="15"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="T5" type="sidingTrack">
        <trackTopology>
          <trackBegin id="T5-begin" pos="0"><connection id="t4" ref="p4"/></trackBegin>
          <trackEnd id="T5-end" pos="175"><bufferStop id="B5"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="S5" pos="15" dir="down" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="E5" pos="15"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="T1" type="sidingTrack">
        <trackTopology>
          <trackBegin id="T1-begin" pos="0"><connection id="t5" ref="p5"/></trackBegin>
          <trackEnd id="T1-end" pos="175"><bufferStop id="B1"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="S1" pos="15" dir="down" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="E1" pos="15"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
    </tracks>
  </infrastructure>
</railml>
