# yaml-language-server: $schema=../config.schema.json
# Run it with `npx jiti examples/config-file.ts`. Paths are relative to this file.
out: ../demo-stac/config
title: Sample models
license: CC-BY-4.0

catalogs:
  - url: http://127.0.0.1:8071/thredds/catalog/regional/catalog.html
    # One file per variable and year becomes one Item per year.
    pathPattern: _(?<run>EUR-11_\d{4})\.nc$
    groupBy: run
    plugin: cordex
    rename: [{ match: catalog_regional, id: euro-cordex }]

  - url: http://127.0.0.1:8071/thredds/catalog/ocean/pacific/catalog.html
    plugin: cmip6
    tagConfig: ../tag_configs/ncml.json
    thumbnail: true
