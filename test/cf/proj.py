"""Prints grid mappings, each with some points as PROJ places them; or, given WKT 2, where PROJ places those points."""
import functools, json, math, random, re, sys, warnings
from pyproj import CRS, Proj, Transformer
from pyproj.database import query_crs_info

warnings.simplefilter("ignore")
rng = random.Random(26)
between = lambda low, high: round(rng.uniform(low, high), 3)


def placer(crs):
    """From x and y to degrees from Greenwich, on the CRS's own datum: shifts between datums are left to the tolerance."""
    if crs.is_projected:
        return functools.partial(Proj(crs), inverse=True)
    transform = Transformer.from_crs(crs, crs.source_crs, always_xy=True).transform
    return lambda x, y: (transform(x, y)[0] + crs.prime_meridian.longitude, transform(x, y)[1])


def case(name, spots, spellings, units="m"):
    """Each spelling with the CRS that PROJ reads from it, since some spellings lose a part of the CRS."""
    for spelling, spell in spellings.items():
        try:
            mapping, crs = spell()
            place = placer(crs)
        except Exception:
            continue
        # PROJ puts some points that lie beyond a pole on it.
        points = [(x, y, lon, lat) for x, y in spots for lon, lat in [place(x, y)] if abs(lat) < 90]
        if points:
            yield dict(name=name, spelling=spelling, mapping=mapping, units=units, points=points)


def texts(crs, esri):
    """PROJ takes ten times as long over ESRI's WKT as over any other, so not every CRS is spelt in it."""

    def written(attribute, text):
        text = re.sub(r',(AUTHORITY|ID)\["EPSG","?\d+"?\]\]$', "]", text)
        return {attribute: text}, CRS(text)

    return {
        "WKT 1": lambda: written("crs_wkt", crs.to_wkt("WKT1_GDAL")),
        **({"ESRI WKT": lambda: written("esri_pe_string", crs.to_wkt("WKT1_ESRI"))} if esri else {}),
        "WKT 2": lambda: written("crs_wkt", crs.to_wkt()),
        "PROJ text": lambda: written("proj4", crs.to_proj4()),
    }


def appendix_f(sign):
    lat, lon, k, h = sign * between(15, 65), between(-180, 360), between(0.95, 1), between(2e7, 4e7)
    origin = dict(latitude_of_projection_origin=lat, longitude_of_projection_origin=lon)
    cone = dict(latitude_of_projection_origin=lat, longitude_of_central_meridian=lon)
    pole = dict(latitude_of_projection_origin=90 * sign, straight_vertical_longitude_from_pole=lon)
    for name in "albers_conical_equal_area", "lambert_conformal_conic":
        yield name, dict(cone, standard_parallel=[lat - 9, lat + 7])
        yield name, dict(cone, standard_parallel=[0, lat])
    yield "lambert_conformal_conic", dict(cone, standard_parallel=lat)
    for name in "azimuthal_equidistant", "lambert_azimuthal_equal_area", "orthographic", "stereographic":
        for centre in lat, 0, 90 * sign:
            yield name, dict(origin, latitude_of_projection_origin=centre)
    yield "stereographic", dict(origin, scale_factor_at_projection_origin=k)
    for sweep in "xy":
        yield "geostationary", dict(longitude_of_projection_origin=lon, perspective_point_height=h, sweep_angle_axis=sweep)
    for scale in dict(standard_parallel=lat), dict(scale_factor_at_projection_origin=k):
        yield "lambert_cylindrical_equal_area", dict(scale, longitude_of_central_meridian=lon)
        yield "mercator", dict(scale, longitude_of_projection_origin=lon)
        yield "polar_stereographic", dict(scale, **pole)
    for azimuth in between(-89, 89), 90, between(91, 359):
        yield "oblique_mercator", dict(origin, azimuth_of_central_line=azimuth, scale_factor_at_projection_origin=k)
    yield "sinusoidal", dict(longitude_of_projection_origin=lon)
    yield "transverse_mercator", dict(cone, scale_factor_at_central_meridian=k)
    yield "vertical_perspective", dict(origin, perspective_point_height=h)
    yield "rotated_latitude_longitude", dict(grid_north_pole_latitude=lat, grid_north_pole_longitude=lon, north_pole_grid_longitude=between(0, 90))


def from_cf(mapping):
    # Stating the prime meridian spares pyproj a slow search for Greenwich.
    crs = CRS.from_cf({"longitude_of_prime_meridian": 0, **mapping})
    name, scale = mapping["grid_mapping_name"], mapping.get("scale_factor_at_projection_origin")
    # CF refers to PROJ's omerc, whose grid is turned by the azimuth unless told otherwise. pyproj tells it 0.
    if name == "oblique_mercator":
        return CRS(crs.to_proj4().replace("+gamma=0", ""))
    # pyproj turns this scale into a parallel of WGS 84, whatever the figure.
    if name == "lambert_cylindrical_equal_area" and scale:
        return CRS(re.sub(r"lat_ts=\S+", f"k={scale}", crs.to_proj4()))
    return crs


FIGURES = [dict(earth_radius=6371229), dict(semi_major_axis=6377397.155, inverse_flattening=299.1528128)]
OTHERS = ["eqdc +lat_1=20 +lat_2=50", "eqc +lat_ts=30", "cass", "poly", "sterea", "gnom", "moll", "robin", "mill", "eqearth", "somerc"]


def mappings(rounds):
    for sign, figure, turn in [(s, f, t) for t in range(rounds) for s in (1, -1) for f in FIGURES]:
        esri = (sign > 0) == ("earth_radius" in figure)
        spots = [(between(-3e6, 3e6), between(-3e6, 3e6)) for _ in range(6)]
        for name, parameters in appendix_f(sign):
            mapping = dict(parameters, grid_mapping_name=name, **figure)
            if turn % 2:
                mapping.update(false_easting=between(0, 5e5), false_northing=between(-5e5, 0), longitude_of_prime_meridian=between(-20, 20))
            crs = from_cf(mapping)
            size = 1e5 if crs.is_geographic else 1
            spellings = {"parameters": lambda: (mapping, crs), **(texts(crs, esri) if turn else {})}
            yield from case(name, [(x / size, y / size) for x, y in spots], spellings, "m" if size == 1 else "degrees")
        for proj in OTHERS if turn else []:
            centre = "" if proj in ("moll", "robin", "mill", "eqearth") else f"+lat_0={sign * between(10, 60)}"
            crs = CRS(f"+proj={proj} {centre} +lon_0={between(-180, 180)} +x_0=1000 " + ("+R=6371000" if "earth_radius" in figure else "+ellps=intl"))
            yield from case(proj.split()[0], [(x / 5, y / 5) for x, y in spots], texts(crs, esri))


def parameters_of(crs):
    """The CF parameters of a CRS. pyproj writes them in the CRS's own units, and reads them as degrees and metres."""
    assert {one.unit_name for one in crs.coordinate_operation.params} <= {"degree", "metre", "unity"}
    assert crs.prime_meridian.unit_name == "degree" and crs.axis_info[0].unit_name == "metre"
    mapping = {key: value for key, value in crs.to_cf().items() if key == "grid_mapping_name" or not key.endswith(("_wkt", "_name"))}
    return mapping, from_cf(mapping)


def codes(count):
    infos = query_crs_info(auth_name="EPSG", pj_types="PROJECTED_CRS", allow_deprecated=True)
    by_method = {}
    for info in rng.sample(infos, len(infos)):
        by_method.setdefault(info.projection_method_name, []).append(info)
    # Every method is met, and not only the transverse Mercator that most codes have.
    ranked = sorted((rank, info.code, info) for same in by_method.values() for rank, info in enumerate(same))
    ranked = [one for one in ranked if one[0] < 4]
    ranked += [(4, info.code, info) for info in rng.sample(infos, count - len(ranked))]
    for rank, code, info in ranked:
        crs = CRS.from_epsg(code)
        try:
            west, south, east, north = info.area_of_use.bounds
            project = Proj(crs)
        except Exception:
            continue
        inside = lambda: (west + between(0.1, 0.9) * ((east - west) % 360 or 360), south + between(0.1, 0.9) * (north - south))
        spots = [spot for spot in (project(*inside()) for _ in range(3)) if math.isfinite(sum(spot))]
        spellings = {"code": lambda: ({"epsg_code": f"EPSG:{code}"}, crs), "parameters": lambda: parameters_of(crs), **texts(crs, rank < 2)}
        del spellings["PROJ text"]
        yield from case(f"EPSG:{code}", spots, spellings, f"{crs.axis_info[0].unit_conversion_factor} m")


if sys.argv[1] == "cases":
    print(json.dumps([*mappings(2), *codes(int(sys.argv[2]))]))
else:
    positions = [placer(CRS(wkt))(x, y) for wkt, x, y in json.load(sys.stdin)]
    print(json.dumps([[value if math.isfinite(value) else None for value in one] for one in positions]))
