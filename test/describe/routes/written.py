"""Writes netCDF files of every format into a folder, and prints what netCDF4 reads back from them."""
import json, sys
import netCDF4, numpy as np

NAMES = dict(i1="byte", u1="ubyte", i2="short", u2="ushort", i4="int", u4="uint", i8="int64", u8="uint64", f4="float", f8="double")


def fill(root, kinds):
    root.title, root.step, root.pair, root.empty = "Größe", np.float32(0.1), np.int16([-1, 2]), ""
    for name, length in dict(time=None, x=3, letters=5).items():
        root.createDimension(name, length)
    root.createVariable("time", "f8", ["time"])[:] = [0.5, 1.5, 2.5, 3.5]
    root.createVariable("scalar", "f4")[...] = 1.25
    for kind in kinds:
        values = np.arange(12).reshape(4, 3) * 9 + (140 if kind[0] == "u" else -50)
        variable = root.createVariable(f"as_{kind}", kind, ["time", "x"], zlib=True, fill_value=7)
        variable[:], variable.valid_range = values, np.array([0, 100], kind)
    text = np.array(["one", "three", ""], "S5").view("S1").reshape(3, 5)
    root.createVariable("label", "S1", ["x", "letters"])[:] = text


def enhance(root):
    root.setncattr_string("names", ["a", "b"])
    root.createVariable("station", str, ["x"])[:] = np.array(["Zürich", "", "Oslo"], object)
    root.createVariable("big_endian", ">i4", ["x"], endian="big", fletcher32=True)[:] = [1, -2, 3]
    root.createVariable("short_of_time", "f4", ["time", "x"])[:2] = np.ones((2, 3))
    root.createVariable("unwritten", "i2", ["time"], fill_value=-9)
    root.createVariable("letters", "i4", ["x"])[:] = [4, 5, 6]
    root.createVariable("kind", root.createEnumType("u1", "kinds", dict(sea=0, land=1)), ["x"])[:] = np.uint8([0, 1, 0])
    root.createVariable("pairs", root.createCompoundType(np.dtype("i4,f4"), "pair_type"), ["x"])
    root.createVariable("ragged", root.createVLType("i4", "ragged_type"), ["x"])
    root.createDimension("long", 700)
    for name in ["zstd", "bzip2", "szip", "blosc_lz", "blosc_lz4", "blosc_zlib", "blosc_zstd"]:
        root.createVariable(name, "f8", ["long"], compression=name, chunksizes=[400], fletcher32=name == "zstd")[:] = np.arange(700) // 9
    root.createVariable("many_attributes", "i4").setncatts({"long": "x" * 70_000, **{f"n{n}": n for n in range(2000)}})
    group = root.createGroup("outer").createGroup("inner")
    group.source = "a group"
    group.createDimension("x", 2)
    group.createDimension("step", None)
    group.createVariable("x", "i4", ["x", "time"])[:] = np.arange(8).reshape(2, 4)
    group.createVariable("field", "f8", ["x", "step"])[:] = [[1, 2, 3], [4, 5, 6]]


def attributes(owner, prefix=""):
    def plain(value):
        if isinstance(value, (str, list)):
            return value if isinstance(value, str) else "\n".join(value)
        numbers = [float(str(one)) for one in np.atleast_1d(value)]
        return numbers if len(numbers) > 1 else numbers[0]
    return {prefix + name: plain(owner.getncattr(name)) for name in owner.ncattrs()}


def read(group, found):
    prefix = lambda owner: (owner.path.rstrip("/") + "/")[1:]
    found["attributes"].update(attributes(group, prefix(group)))
    for name, variable in group.variables.items():
        if name in ("pairs", "ragged"):
            continue
        variable.set_auto_mask(False)
        values = np.asarray(variable[...])
        values = netCDF4.chartostring(values) if values.dtype == "S1" else values
        found["values"][prefix(group) + name] = values.ravel().tolist()
        dimensions = [prefix(one.group()) + one.name for one in variable.get_dims()][:values.ndim]
        kind = NAMES.get(values.dtype.str[1:], "string")
        found["variables"].append(dict(name=prefix(group) + name, type=kind, dimensions=dimensions, shape=values.shape, attributes=attributes(variable)))
    for inner in group.groups.values():
        read(inner, found)
    return found


files = {}
for form in ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4"]:
    path = f"{sys.argv[1]}/{form}.nc"
    with netCDF4.Dataset(path, "w", format=form) as root:
        fill(root, NAMES if form in ("NETCDF4", "NETCDF3_64BIT_DATA") else ["i1", "i2", "i4", "f4", "f8"])
        if form == "NETCDF4":
            enhance(root)
    with netCDF4.Dataset(path) as root:
        files[path] = read(root, dict(attributes={}, variables=[], values={}))
print(json.dumps(files))
