"""Two files with a variable for each way of storing one, and their comparison with a cube."""
import netCDF4, numpy as np, xarray as xr

CHUNKED = {"zlib": True, "chunksizes": (1, 2, 3)}
VARIABLES = {
    "big_endian": (">f4", {"endian": "big"}, {}),
    "checked": ("f4", {**CHUNKED, "fletcher32": True}, {}),
    "checked_doubles": ("f8", {**CHUNKED, "fletcher32": True}, {}),
    "packed": ("i2", {**CHUNKED, "fill_value": -1}, {"scale_factor": 0.5, "add_offset": 3.0}),
    "scaled_by_one": ("f4", CHUNKED, {"scale_factor": 1.0}),
    "scaled_by_ten": ("i2", {"fill_value": -1}, {"scale_factor": 10.0}),
    "huge_missing": ("f4", {"fill_value": 1e20}, {"missing_value": np.float32(1e20)}),
    "unsigned": ("i1", {}, {"_Unsigned": "true"}),
    "missing": ("f4", {}, {"missing_value": np.float32(0.1)}),
    "half_filled": ("f4", {**CHUNKED, "fill_value": -1}, {}),
    "half_unfilled": ("f4", {**CHUNKED, "fletcher32": True}, {}),
    "zstd": ("f4", {"compression": "zstd"}, {}),
    "bzip2": ("f4", {"compression": "bzip2"}, {}),
}


def write(folder):
    for year in 2020, 2021:
        with netCDF4.Dataset(f"{folder}/a_{year}.nc", "w") as nc:
            axes = {"time": [58.25, 59 + 1 / 3], "lat": [1, 2, 3], "lon": [4, 5, 6, 7]}
            for (name, values), units in zip(axes.items(), (f"days since {year}-01-01", "degrees_north", "degrees_east")):
                nc.createDimension(name, None if name == "time" else len(values))
                nc.createVariable(name, "f8", (name,)).units = units
                nc[name][:] = values
            nc["time"].calendar = "360_day"
            nc.createVariable("label", str, ("time",))[:] = np.array(["é", str(year)], object)
            nc.createDimension("letters", 2)
            nc.createVariable("code", "S1", ("time", "letters"))._Encoding = "utf-8"
            nc["code"][:] = np.array(["ab", "c"])
            nc.createVariable("count", "i2", ("time",))[:] = [-year, 0]
            for name, (kind, storage, attributes) in VARIABLES.items():
                variable = nc.createVariable(name, kind, tuple(axes), **storage)
                variable.setncatts(attributes)
                variable.set_auto_maskandscale(False)
                rows = 2 if name.startswith("half") else 3
                variable[:, :rows] = (np.arange(24).reshape(2, 3, 4) + 2010 - year + 0.1)[:, :rows]


def compare(folder, references):
    """Prints the variables that the cube lacks."""
    files = xr.concat([xr.open_dataset(f"{folder}/a_{year}.nc") for year in (2020, 2021)], "time")
    cube = xr.open_dataset(references, engine="kerchunk").load()
    xr.testing.assert_equal(cube, files[list(cube.data_vars)])
    assert cube.huge_missing.encoding["missing_value"] == cube.huge_missing.encoding["_FillValue"]
    print([name for name in files.data_vars if name not in cube])
