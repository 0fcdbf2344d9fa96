"""cube.py write FOLDER COUNT writes daily netCDF-4 files of 48 chunks. cube.py PEER URL makes one's references."""
import sys

command, place, *rest = sys.argv[1:]

if command == "write":
    import netCDF4, numpy

    noise = numpy.random.default_rng(0)
    for day in range(int(rest[0])):
        axes = {
            "time": (24 * day + 2 * numpy.arange(12), "hours since 2020-01-01"),
            "lat": (-90 + 0.75 * numpy.arange(240), "degrees_north"),
            "lon": (0.75 * numpy.arange(480), "degrees_east"),
        }
        with netCDF4.Dataset(f"{place}/{day}.nc", "w") as file:
            for name, (values, units) in axes.items():
                file.createDimension(name, None if name == "time" else len(values))
                file.createVariable(name, "f8", (name,)).units = units
                file[name][:] = values
            sst = file.createVariable("sst", "f4", tuple(axes), zlib=True, chunksizes=(1, 120, 240))
            sst[:] = noise.normal(280, 10, sst.shape)

elif command == "kerchunk":
    from kerchunk.hdf import SingleHdf5ToZarr

    assert "sst/11.1.1" in SingleHdf5ToZarr(place).translate()["refs"]

else:
    from obspec_utils.registry import ObjectStoreRegistry
    from obstore.store import HTTPStore
    from virtualizarr import open_virtual_dataset
    from virtualizarr.parsers import HDFParser

    origin = "/".join(place.split("/")[:3])
    registry = ObjectStoreRegistry({origin: HTTPStore(origin, client_options={"allow_http": True})})
    assert len(open_virtual_dataset(place, parser=HDFParser(), registry=registry).sst.data.manifest) == 48
