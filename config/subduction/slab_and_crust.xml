<?xml version="1.0" encoding="utf-8"?>
<!-- SYNTHETIC. The slab beneath the region, and one fault in the crust. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="Slab and crust">
    <sourceGroup tectonicRegion="Subduction IntraSlab">
      <areaSource id="slab" name="Slab">
        <areaGeometry>
          <gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>
            -122.5 36.9  -121.5 36.9  -121.5 38.5  -122.5 38.5
          </gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>
          <upperSeismoDepth>45</upperSeismoDepth>
          <lowerSeismoDepth>90</lowerSeismoDepth>
        </areaGeometry>
        <magScaleRel>StrasserIntraslab</magScaleRel>
        <ruptAspectRatio>1.5</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="4.1" bValue="0.9" minMag="6.25" maxMag="7.5"/>
        <nodalPlaneDist><nodalPlane probability="1" strike="0" dip="60" rake="-90"/></nodalPlaneDist>
        <hypoDepthDist><hypoDepth probability="1" depth="60"/></hypoDepthDist>
      </areaSource>
    </sourceGroup>
    <sourceGroup tectonicRegion="Active Shallow Crust">
      <simpleFaultSource id="crust" name="Crustal fault">
        <simpleFaultGeometry>
          <gml:LineString><gml:posList>-121.8 37.4  -122.3 38.0</gml:posList></gml:LineString>
          <dip>55</dip>
          <upperSeismoDepth>1</upperSeismoDepth>
          <lowerSeismoDepth>16</lowerSeismoDepth>
        </simpleFaultGeometry>
        <magScaleRel>Leonard2014_Interplate</magScaleRel>
        <ruptAspectRatio>2</ruptAspectRatio>
        <truncGutenbergRichterMFD aValue="3.6" bValue="1.0" minMag="6.0" maxMag="7.0"/>
        <rake>90</rake>
      </simpleFaultSource>
    </sourceGroup>
  </sourceModel>
</nrml>
