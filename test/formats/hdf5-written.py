"""Writes HDF5 files of unusual make into a folder, and prints what the HDF5 library reads from them."""

import ctypes
import json
import os
import sys

import h5py
import hdf5plugin
import numpy as np
from h5py import h5a, h5d, h5f, h5g, h5p, h5s, h5t

os.chdir(sys.argv[1])
# h5py does not wrap all of the library that it is linked to.
library = ctypes.CDLL(h5p.__file__)
GRID = np.arange(77).reshape(7, 11)


def call(name, properties, *arguments):
    assert getattr(library, name)(ctypes.c_int64(properties.id), *arguments) >= 0


def structures(file):
    file.create_dataset("growing", data=GRID, maxshape=(9, None), chunks=(2, 3), compression=1, fletcher32=True)
    file.create_dataset("growing twice", data=GRID, maxshape=(None, None), chunks=(2, 3))
    file.create_dataset("sparse", (30,), ">f4", chunks=(4,), fillvalue=7)[9] = 1
    file.create_dataset("unwritten", (3,), "f2", fillvalue=7)
    file["type"] = np.dtype(">i2")
    file.create_dataset("ü/☃", data=GRID, dtype=file["type"])
    file["ü/circle"] = file["/"]
    for index in range(40):
        file[f"many/{index}"] = index
        file.attrs[f"a{index}"] = np.arange(index + 1)


def compressed_links(file):
    properties = h5p.create(h5p.GROUP_CREATE)
    call("H5Pset_deflate", properties, 6)
    properties.set_link_creation_order(h5p.CRT_ORDER_TRACKED)
    for name, count in (b"few", 12), (b"many", 250):
        group = h5py.Group(h5g.create(file.id, name, gcpl=properties))
        for index in range(count):
            group[f"{index}" + "x" * 20 * index] = index


def numbers(file):
    for name in "<f2", ">f2", "longdouble":
        file[name] = np.array([0, -1.5, 6e-8, 65504], name)
        file.attrs[name] = np.array([-1.5, 7], name)
    file.attrs["huge"] = np.arange(9000)
    short, three, narrow = h5t.STD_I16BE.copy(), h5t.STD_I32LE.copy(), h5t.IEEE_F32BE.copy()
    short.set_precision(12), short.set_offset(2)
    three.set_precision(24), three.set_size(3)
    narrow.set_fields(26, 20, 6, 7, 13), narrow.set_offset(7), narrow.set_precision(20)
    narrow.set_size(4), narrow.set_ebias(31)
    packed = h5p.create(h5p.DATASET_CREATE)
    packed.set_chunk((3, 4)), packed.set_filter(h5py.h5z.FILTER_NBIT)
    for name, kind in (b"12 bits", short), (b"3 bytes", three), (b"20 bits", narrow):
        h5d.create(file.id, name, kind, h5s.create_simple(GRID.shape), packed).write(h5s.ALL, h5s.ALL, GRID - 30.0)
        h5a.create(file.id, name, kind, h5s.create_simple((2,))).write(np.array([-3.0, 5.0]))


def filters(file):
    all_filters = {
        "lzf": {"compression": "lzf", "shuffle": True},
        "szip": {"compression": "szip"},
        "scale and offset": {"scaleoffset": 0, "compression": 1},
        "zstd": hdf5plugin.Zstd(),
        "bzip2": hdf5plugin.BZip2(),
        "lz4": hdf5plugin.LZ4(),
        **{f"blosc {name}": hdf5plugin.Blosc(name) for name in ("blosclz", "lz4", "lz4hc", "zlib", "zstd")},
    }
    for name, options in all_filters.items():
        file.create_dataset(name, data=np.arange(600), chunks=(400,), fletcher32="scaleoffset" not in options, **options)


def sharing(properties):
    call("H5Pset_shared_mesg_nindexes", properties, 1)
    call("H5Pset_shared_mesg_index", properties, 0, 0x182A, 1)


def deep_trees(properties):
    call("H5Pset_istore_k", properties, 1)
    call("H5Pset_sym_k", properties, 2, 1)


OLD, NEW = h5f.LIBVER_EARLIEST, h5f.LIBVER_LATEST
FILES = {
    "deep trees": (OLD, structures, deep_trees),
    "short addresses": (OLD, structures, lambda properties: properties.set_sizes(4, 4)),
    "user block": (NEW, structures, lambda properties: properties.set_userblock(65536)),
    "shared messages": (NEW, structures, sharing),
    "compressed links": (OLD, compressed_links, None),
    "numbers": (NEW, numbers, None),
    "filters": (OLD, filters, None),
}


def flat(values):
    return np.ravel(values).astype("f8").tolist()


def read(path):
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        datasets = {name: file[name] for name in names if isinstance(file[name], h5py.Dataset)}
        values, attributes = {}, {}
        # NumPy has no type for some of these, so the library converts them.
        for name, dataset in datasets.items():
            dataset.id.read(h5s.ALL, h5s.ALL, array := np.empty(dataset.shape))
            values[name] = flat(array)
        for name in file.attrs:
            attribute = file.attrs.get_id(name)
            attribute.read(array := np.empty(attribute.shape))
            attributes[name] = flat(array)
        return {"values": values, "attributes": attributes}


for path, (version, fill, tune) in FILES.items():
    creation, access = h5p.create(h5p.FILE_CREATE), h5p.create(h5p.FILE_ACCESS)
    access.set_libver_bounds(version, NEW)
    if tune:
        tune(creation)
    with h5py.File(h5f.create(path.encode(), h5f.ACC_TRUNC, creation, access)) as file:
        fill(file)

with h5py.File("unreadable", "w") as file:
    file["table"] = np.zeros(3, [("a", "f4"), ("b", "i2")])
    file["null"] = h5py.Empty("f4")
    file["linked"] = h5py.ExternalLink("numbers", "/<f2")
    layout = h5py.VirtualLayout((4,), "f2")
    layout[:] = h5py.VirtualSource("numbers", "<f2", (4,))
    file.create_virtual_dataset("time", layout).attrs["units"] = "days since 2000-01-01"
    file.create_dataset("lat", data=np.zeros(600), **hdf5plugin.Blosc("snappy")).attrs["units"] = "degrees_north"
    file.create_dataset("lon", data=np.zeros(600)).attrs["units"] = "degrees_east"

print(json.dumps({path: read(path) for path in FILES}))
