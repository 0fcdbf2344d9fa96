"""Prints the ids that EODAG finds at the API in $API, which is its only provider."""
import json, os

from eodag import EODataAccessGateway

gateway = EODataAccessGateway()
gateway.add_provider("local", url=os.environ["API"] + "/search")
searches = [
    {},
    {"level": 850},
    {"variables": ["sst"], "platform": "buoy"},
    {"start": "2020-06-01", "end": "2020-06-30", "geom": [0, 40, 20, 60]},
]
found = [gateway.search_all(provider="local", collection="c", limit=2, **search) for search in searches]
print(json.dumps([sorted(product.properties["id"] for product in products) for products in found]))
