import numpy as np
import pytest
from hypothesis import given

from shakeway.base.errors import InputError
from shakeway.hazard.sources.distances import rjb_km, rrup_km
from support.hazards import sites_along_equator
from support.mutation import mutated, result_or_refusal
from support.sources import forecast_of, ledger_of

# Version 0.4, which has no groups.
MODEL = """<?xml version="1.0"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.4" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="synthetic">
<simpleFaultSource id="f" name="Fault"><simpleFaultGeometry>
<gml:LineString><gml:posList>0 -0.05 0 0.05</gml:posList></gml:LineString>
<dip>45</dip><upperSeismoDepth>4</upperSeismoDepth><lowerSeismoDepth>10</lowerSeismoDepth>
</simpleFaultGeometry><magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<arbitraryMFD><occurRates>0.01</occurRates><magnitudes>7</magnitudes></arbitraryMFD>
<rake>90</rake></simpleFaultSource>
<pointSource id="p"><pointGeometry><gml:Point><gml:pos>0 0</gml:pos></gml:Point>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></pointGeometry>
<magScaleRel>PeerMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>
<incrementalMFD minMag="6" binWidth="0.1"><occurRates>0.02</occurRates></incrementalMFD>
<nodalPlaneDist><nodalPlane probability="1" strike="90" dip="90" rake="0"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="8"/></hypoDepthDist></pointSource>
</sourceModel></nrml>"""
INCREMENTAL = 0.0010614989 + 0.00088291627 + 0.00073437777 + 0.0006108288 + 0.0005080653
TRUNCATED = 10**-8.5 - 10**-10


def test_a_trace_is_where_the_plane_meets_the_ground_and_a_point_gives_a_rectangle(write):
    forecast, sites = forecast_of(write("m.xml", MODEL)), sites_along_equator([0, 12])
    assert dict(zip(forecast.source, forecast.rate, strict=True)) == {"Fault": 0.01, "p": 0.02}
    np.testing.assert_allclose(rjb_km(forecast, sites), [[4, 2], [0, 7]], atol=1e-3)
    np.testing.assert_allclose(rrup_km(forecast, sites)[:, 0], [np.hypot(4, 4), 3], atol=2e-3)


def test_youngs_and_coppersmith_takes_the_rate_of_its_box(write):
    law = '<YoungsCoppersmithMFD minMag="5" bValue="1" binWidth="0.1" '
    law += 'characteristicMag="7" characteristicRate="0.005"/>'
    old = MODEL[MODEL.index("<arbitraryMFD>") : MODEL.index("<rake>")]
    forecast = forecast_of(write("m.xml", MODEL.replace(old, law)))
    assert forecast.rate[forecast.magnitude > 6.75].sum() == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("name", "rate"), [("area", INCREMENTAL), ("point", TRUNCATED), ("simple-fault", INCREMENTAL)]
)
def test_imported_rates_add_up_to_the_files(data, name, rate):
    assert forecast_of(data / f"nrml/{name}-source.xml").rate.sum() == pytest.approx(
        rate, rel=1e-9, abs=0
    )


def test_a_model_of_all_kinds_keeps_its_rates_and_regions(data):
    forecast = forecast_of(data / "nrml/mixed.xml")
    total = 3 * INCREMENTAL + 3 * TRUNCATED + 10**-8.8 - 10**-10
    assert forecast.rate.sum() == pytest.approx(total, rel=1e-9, abs=0)
    assert {"Volcanic", "Subduction Interface"} <= set(forecast.tectonic_region)


def test_what_cannot_be_read_can_be_skipped_with_its_rate_told(write, caplog):
    path = write("m.xml", MODEL.replace("pointSource", "lineSource"))
    assert ledger_of(path, skip_unsupported=True).annual_rate.tolist() == [0.01, 0.02, 0.01]
    assert "source 'p' is skipped" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<dip>45", "<dip>145", "source 'f': <dip> has the value '145'. Give numbers from 1 to 90"),
        ("PeerMSR", "Leonard1914", "source 'p': the magScaleRel 'Leonard1914' is unknown"),
        ("<rake>90</rake>", "", "has no <rake>"),
        ('probability="1" depth', 'probability="0.5" depth', "add up to 0.5"),
        ("pointSource", "lineSource", "a lineSource cannot be read"),
        ('id="p"', 'id="p" scaling_rate="2"', 'scaling_rate="2" of <pointSource> is not under'),
        ('id="p"', 'id="p" tom="NegativeBinomialTOM"', "occurrence model 'NegativeBinomialTOM'"),
        ('depth="8"', 'depth="8" fixedDipFrac="0.5"', "fixedDipFrac"),
        ("<rake>90", "<aspectRatioFunction>2</aspectRatioFunction><rake>90", "aspectRatioFunction"),
        ("<rake>90", '<hypoDepthDist><hypoDepth depth="3"/></hypoDepthDist><rake>90', "hypoDepth"),
        ("<rake>90</rake>", "<rake>90</rake><rake>0</rake>", "its <rake> is not understood"),
        ("sourceModel", "logicTree", "Name it in hazard.logic_tree"),
        ("</nrml>", "", "cut short"),
    ],
)
def test_faults_in_a_model_are_named(write, old, new, message):
    with pytest.raises(InputError, match=message):
        forecast_of(write("m.xml", MODEL.replace(old, new)))


@given(mutated(MODEL))
def test_a_mutated_model_is_read_or_refused(write, text):
    result_or_refusal(forecast_of, write("m.xml", text))


def test_alternative_models_with_the_same_ids_are_not_added_unsaid(write, caplog):
    forecast_of(write("a.xml", MODEL), write("b.xml", MODEL.replace('Fault"', 'Other"')))
    assert "b.xml both have the sources 'f'" in caplog.text
