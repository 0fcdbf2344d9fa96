"""Writes two series of 500 small daily files for a real server to scan: write_small.py FOLDER."""

import sys
from pathlib import Path

import netCDF4
import numpy

noise = numpy.random.default_rng(0)

for series, file_format in [("netcdf4", "NETCDF4"), ("records", "NETCDF3_64BIT_OFFSET")]:
    folder = Path(sys.argv[1], series)
    folder.mkdir(parents=True)
    for day in range(500):
        axes = {
            "time": (24 * day + numpy.arange(0, 24, 6), "hours since 2020-01-01"),
            "lat": (numpy.arange(30, 75), "degrees_north"),
            "lon": (numpy.arange(-30, 60), "degrees_east"),
        }
        with netCDF4.Dataset(folder / f"surface_{day:03}.nc", "w", format=file_format) as file:
            file.setncatts({"Conventions": "CF-1.8", "title": "Benchmark reanalysis"})
            for name, (values, units) in axes.items():
                file.createDimension(name, None if name == "time" else len(values))
                file.createVariable(name, "f8", [name]).units = units
            for name in ["air_temperature", "dew_point_temperature"]:
                file.createVariable(name, "f4", list(axes)).setncatts({"standard_name": name, "units": "K"})
            for name, (values, _) in axes.items():
                file[name][:] = values
            for name in ["air_temperature", "dew_point_temperature"]:
                file[name][:] = 280 + noise.random(file[name].shape)
