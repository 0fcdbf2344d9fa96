"""Prints what the real readers make of items.parquet in the current folder."""
import json

import geopandas, pyarrow.parquet, pystac, rustac
from stac_geoparquet.arrow import stac_table_to_items

FILE = "items.parquet"


def through_pystac(items):
    return [pystac.Item.from_dict(item, migrate=False).to_dict(transform_hrefs=False) for item in items]


print(json.dumps({
    "stac-geoparquet": through_pystac(stac_table_to_items(pyarrow.parquet.read_table(FILE))),
    "rustac": through_pystac(rustac.read_sync(FILE)["features"]),
    "geopandas": list(geopandas.read_parquet(FILE, bbox=(172, -5, 175, 5)).id),
}))
