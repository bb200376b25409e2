<?xml version="1.0" encoding="utf-8"?>
<!-- SYNTHETIC. The interface breaks only whole, in great earthquakes. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="Characteristic interface">
    <sourceGroup tectonicRegion="Subduction Interface">
      <characteristicFaultSource id="interface" name="Interface">
        <incrementalMFD minMag="8.6" binWidth="0.2">
          <occurRates>0.001 0.0015 0.0005</occurRates>
        </incrementalMFD>
        <rake>90</rake>
        <surface>
          <complexFaultGeometry>
            <faultTopEdge><gml:LineString><gml:posList>
              -124.0 35.6 6  -124.2 37.7 6  -124.0 39.8 6
            </gml:posList></gml:LineString></faultTopEdge>
            <intermediateEdge><gml:LineString><gml:posList>
              -123.2 35.6 18  -123.4 37.7 18  -123.2 39.8 18
            </gml:posList></gml:LineString></intermediateEdge>
            <faultBottomEdge><gml:LineString><gml:posList>
              -122.5 35.6 42  -122.7 37.7 42  -122.5 39.8 42
            </gml:posList></gml:LineString></faultBottomEdge>
          </complexFaultGeometry>
        </surface>
      </characteristicFaultSource>
    </sourceGroup>
  </sourceModel>
</nrml>
