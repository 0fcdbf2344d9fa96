import { describe, expect, test } from "vitest";
import { findProducts, type Layout } from "../../support/layouts.js";

const station = (title: string, variables: string, area = "$1") => ({
  kind: "station" as const,
  title,
  variables,
  area,
});
const SST = { title: "Sea surface temperature analysis", variables: "sst error" };
const WIND = { title: "Blended ocean winds", variables: "u v" };

/** The folders follow those of public archives. The headers and the expected products are model-labelled. */
const LAYOUTS: [name: string, layout: Layout, products: Record<string, number>][] = [
  [
    "CMIP6",
    {
      "CMIP6/{CMIP,ScenarioMIP}/NCAR/{CESM2,CESM2-FV2}/exp/{r1i1p1f1,r2i1p1f1}/{Amon,day}/{tas,pr}/gn/v20190308/$5_$4_$2_exp_$3_gn_185001-201412.nc":
        undefined,
      "obs/sst_{2020,2021}.nc": SST,
    },
    { CMIP6: 32, obs: 2 },
  ],
  [
    "grids that only a number in the name tells apart",
    {
      "ncei/gfs_3_2020010{1,2}.nc": { ...WIND, spacing: { size: 1, isRough: false } },
      "ncei/gfs_4_2020010{1,2}.nc": { ...WIND, spacing: { size: 0.5, isRough: false } },
      "coast/roms_800m_2020010{1,2}.nc": { ...SST, spacing: { size: 800, isRough: false } },
      "coast/roms_160m_2020010{1,2}.nc": { ...SST, spacing: { size: 160, isRough: false } },
    },
    { "coast (160m)": 2, "coast (800m)": 2, "ncei (3)": 2, "ncei (4)": 2 },
  ],
  ["members and heights on one grid", { "ens/wind_{10m,100m}_run_{1,2}_2020010{1,2}.nc": WIND }, { ens: 8 }],
  [
    "two seas in one folder, and radars of one size in another",
    {
      "wave/baltic_202{0,1}.nc": { title: "Baltic Sea wave forecast", variables: "hs", area: "a", height: 13 },
      "wave/black_202{0,1}.nc": { title: "Black Sea wave forecast", variables: "hs", area: "b", height: 7 },
      "radar/{essen,ulm}_202{0,1}.nc": { title: "Weather radar $1", variables: "dbz", area: "$1", height: 3 },
    },
    { radar: 4, "wave (baltic)": 2, "wave (black)": 2 },
  ],
  [
    "two instruments in the folder of each mooring",
    {
      "moor/{north,south}/$1_ctd_2020.nc": station("Mooring $1 CTD", "temp psal"),
      "moor/{north,south}/$1_adcp_2020.nc": station("Mooring $1 ADCP", "u v"),
    },
    { "moor (adcp)": 2, "moor (ctd)": 2 },
  ],
  [
    "CMIP5 beside CORDEX",
    {
      "cmip5/output1/MOHC/HadGEM2-ES/{rcp45,rcp85}/mon/atmos/Amon/r1i1p1/v20111215/{tas,pr}/$2_Amon_HadGEM2-ES_$1_r1i1p1_200512-203011.nc":
        undefined,
      "cordex/output/{EUR-11,AFR-44}/CSC/MPI-ESM-LR/historical/r1i1p1/REMO2009/v1/{mon,day}/{tas,pr}/$3_$1_MPI-ESM-LR_historical_r1i1p1_REMO2009_v1_$2_200601-200612.nc":
        undefined,
    },
    { cmip5: 4, cordex: 8 },
  ],
  [
    "a CMIP6 copy in folders of its own",
    { "models/{CanESM5,MIROC6}/{tas,pr}/$2_day_$1_historical_r1i1p1f1_gn_19910101-20101231.nc": undefined },
    { models: 4 },
  ],
  [
    "GRIB collections",
    {
      "grib/GFS/{Global_0p5deg,CONUS_20km}/{TwoD,Best}": undefined,
      "grib/GFS/{Global_0p5deg,CONUS_20km}/GFS_$1_20240108_{0000,0600}.grib2/GFS_$1_20240108_$2.grib2": undefined,
    },
    { "grib/GFS/CONUS_20km": 4, "grib/GFS/Global_0p5deg": 4 },
  ],
  [
    "an FMRC",
    {
      "fmrc/ocean/ocean_{best,fmrc}.ncd": undefined,
      "fmrc/ocean/runs/ocean_RUN_2024-01-0{1,2}T12:00:00Z": undefined,
      "fmrc/ocean/offset/ocean_Offset_{0.0,3.0}hr": undefined,
      "fmrc/ocean/files/his_2024010{1,2}.nc": undefined,
    },
    { "fmrc/ocean": 8 },
  ],
  [
    "reanalyses with a file for each variable and year",
    {
      "ncep.reanalysis/{Dailies,Monthlies}/surface/{air,slp,uwnd}.sig995.{2020,2021}.nc": {
        title: "$1 NMC reanalysis ($3)",
        variables: "$2",
      },
      "godas/{pottmp,salt}.{2020,2021}.nc": { title: "GODAS: Global Ocean Data Assimilation System", variables: "$1" },
    },
    { godas: 4, "ncep.reanalysis/Dailies/surface": 6, "ncep.reanalysis/Monthlies/surface": 6 },
  ],
  [
    "a folder for each variable",
    {
      "era5/{t2m,tp,v10}/{2020,2021}/era5_$1_$2{01,02}.nc": { title: "ERA5 hourly $1", variables: "$1" },
      "sst/2020/sst_202001.nc": SST,
    },
    { era5: 12, sst: 1 },
  ],
  ["variables with no titles", { "model/{tas,pr}/$1_{2020,2021}.nc": { variables: "$1" } }, { model: 4 }],
  [
    "products on one grid that are named for their variables",
    {
      "sst/sst_{2020,2021}.nc": { title: "Optimum interpolation analysis", variables: "sst" },
      "chl/chl_{2020,2021}.nc": { title: "Ocean colour composite", variables: "chl" },
    },
    { chl: 2, sst: 2 },
  ],
  [
    "products that differ in nothing but their names",
    { "{alpha,beta}/$1_{2020,2021}.nc": { variables: "tas" } },
    { alpha: 2, beta: 2 },
  ],
  [
    "OISST by month, in two versions",
    { "Oisst/{V2.0,V2.1}/AVHRR/{202001,202002}/oisst-avhrr.$2{01,02}.nc": SST },
    { "Oisst/V2.0/AVHRR": 4, "Oisst/V2.1/AVHRR": 4 },
  ],
  [
    "GHRSST by year and day",
    {
      "ghrsst/L4/{MUR,OSTIA}/{2019,2020}/{001,002}/$2$3090000-L4_GHRSST-SSTfnd-$1-GLOB-v02.0.nc": {
        title: "$1 foundation temperature",
        variables: "analysed_sst mask",
      },
      "ghrsst/L2P/VIIRS/2020/001/20200101{00,10}00-L2P_GHRSST-VIIRS.nc": {
        title: "VIIRS swath",
        variables: "sea_surface_temperature",
        area: "$1",
      },
    },
    { "ghrsst/L2P/VIIRS": 2, "ghrsst/L4/MUR": 4, "ghrsst/L4/OSTIA": 4 },
  ],
  [
    "sea ice by year and month, both hemispheres in one folder",
    {
      "ice/{conc,type}/{2020,2021}/01/ice_$1_{nh,sh}_polstere-100_multi_$201011200.nc": {
        title: "Daily sea ice $1 analysis",
        variables: "ice_$1 confidence_$1",
        area: "$3",
      },
    },
    { "ice/conc": 4, "ice/type": 4 },
  ],
  [
    "forecast runs by day, with several kinds of file",
    {
      "meps/2024/01/{01,02}/meps_{det,lagged}_2_5km_202401$1T{00,06}Z.nc": { title: "MEPS 2.5km", variables: "t $2" },
    },
    { meps: 8 },
  ],
  [
    "runs and members",
    { "eps/run_2024010{1,2}T00/{control,member01,member02}/fc_{000,006}.nc": { title: "Ensemble", variables: "t" } },
    { eps: 12 },
  ],
  [
    "scenarios",
    { "downscaled/{rcp45,rcp85}/tas_$1_{2050,2051}.nc": { title: "Downscaled projections", variables: "tas" } },
    { downscaled: 4 },
  ],
  [
    "NDBC's buoys",
    {
      "data/stdmet/{0y2w3,41001,41002,sgnw3}/$1h{2012,9999}.nc": station(
        "NDBC stations",
        "wind_dir wind_spd wave pres",
      ),
      "data/ocean/{41001,ocpn7}/$1o{2012,2013}.nc": station("NDBC stations", "salinity oxygen"),
    },
    { "data/ocean": 4, "data/stdmet": 8 },
  ],
  [
    "OceanSITES",
    {
      "DATA/CCE1/OS_CCE1_{01,02}_D_{AQUADOPP,CTD}.nc": station("California Current mooring $2", "$2", "cce"),
      "DATA/WHOTS/OS_WHOTS_{2018,2019}_R_M-2.nc": station("Surface meteorology near Hawaii", "airt relh", "whots"),
      "DATA/PAPA/OS_PAPA_{2009,2010}PA003_D_TS.nc": station("Papa temperature and salinity", "temp psal", "papa"),
    },
    { DATA: 8 },
  ],
  [
    "IMOS moorings, with the instrument below the site",
    {
      "NRS/{NRSMAI,NRSROT}/Temperature/IMOS_ANMN-NRS_TZ_{2014,2015}0808T080000Z_$1_FV01.nc": station(
        "$1",
        "temp depth",
      ),
      "NRS/{NRSMAI,NRSROT}/Velocity/IMOS_ANMN-NRS_AETVZ_{2014,2015}0808T080000Z_$1_FV01.nc": station(
        "$1",
        "u v w ecur",
      ),
    },
    { "NRS (temperature)": 4, "NRS (velocity)": 4 },
  ],
  [
    "OOI's streams",
    {
      "public/{CE02SHSM,CE04OSSM}-RID27-03-CTDBPC000-telemetered-ctdbp/deployment000{1,2}_$1-RID27-03-CTDBPC000-telemetered-ctdbp_20160101T000102.nc":
        station("Data produced by Stream Engine for $1", "temperature conductivity"),
      "public/CE02SHSM-SBD11-06-METBKA000-telemetered-metbk/deployment000{1,2}_CE02SHSM-SBD11-06-METBKA000-telemetered-metbk_20160101T000102.nc":
        station("Data produced by Stream Engine for CE02SHSM", "wind humidity"),
    },
    { public: 6 },
  ],
  [
    "tide gauges with a name each",
    {
      "gauges/{brest,newlyn,vigo}/$1_{2020,2021}.nc": station("$1 harbour", "sea_level"),
      "buoys/{north,south}.nc": station("Wave buoy", "hs tp"),
    },
    { buoys: 2, gauges: 6 },
  ],
  [
    "gliders by deployment",
    {
      "gliders/{ru29,sg610}-{20200101,20210601}T0000/$1-$2T0000.nc3.nc": {
        kind: "station",
        title: "$1-$2T0000",
        variables: "temperature salinity",
        area: "$1$2",
      },
    },
    { gliders: 4 },
  ],
  [
    "HYCOM's experiments",
    {
      "GLBy0.08/expt_93.0/data/hindcasts/{2019,2020}/hycom_glby_930_$1010112_t00{0,3}_{ssh,ts3z,uv3z}.nc": {
        variables: "$3",
      },
      "GOMu0.04/expt_90.1/data/2020/hycom_gomu_901_2020010112_t00{0,3}.nc": { variables: "ssh", area: "gulf" },
    },
    { "GLBy0.08/expt_93.0/data/hindcasts": 12, "GOMu0.04/expt_90.1/data": 2 },
  ],
  [
    "GOES by sector, channel and day",
    {
      "goes/{CONUS,FullDisk}/Channel{01,02,13}/{20240101,current}/OR_ABI-L2-CMIP-M6C$2_G16_s2024001{00,05}.nc": {
        title: "Sectorized Cloud and Moisture Imagery",
        variables: "Sectorized_CMI",
        area: "$1",
      },
    },
    { goes: 24 },
  ],
  [
    "radar by station, with no headers",
    {
      "level2/{KFTG,KTLX,PHKI}/{20240101,20240102}/Level2_$1_$2_{0001,0007}.ar2v": undefined,
      "composite/20240101/Level3_Composite_n0r_1km_20240101_{0000,0005}.gini": undefined,
    },
    { composite: 2, level2: 12 },
  ],
  [
    "archives that no service can open",
    { "TOMS/{TOMSN7L3zref,TOMSN7L3ztoz}.008/$1_19781101_19930506.tar.gz": undefined },
    { "TOMS/TOMSN7L3zref.008": 1, "TOMS/TOMSN7L3ztoz.008": 1 },
  ],
  [
    "an experiment's many instruments",
    { "BARNEGAT/{9611ecp-a,9612solot-a,9613HRaqd-cal,9614dw-a}.nc": station("$1", "$1") },
    { BARNEGAT: 4 },
  ],
  [
    "the date above the product",
    { "{2020,2021}/{01,02}/sst/sst_$1$2.nc": SST, "{2020,2021}/{01,02}/wind/wind_$1$2.nc": WIND },
    { "(sst)": 4, "(wind)": 4 },
  ],
  [
    "three products in one folder",
    {
      "all/sst_2020010{1,2}.nc": SST,
      "all/wind_2020010{1,2}.nc": WIND,
      "all/buoy_{east,west}.nc": station("Buoy $1", "hs"),
    },
    { "all (sst)": 2, "all (wind)": 2, "all (buoy)": 2 },
  ],
  [
    "a mask and an aggregation beside the years",
    {
      "sst/mask.nc": { title: "Land mask", variables: "mask" },
      "sst/{2020,2021}/sst_$1.nc": SST,
      "sst/agg/all.ncml": SST,
    },
    { sst: 4 },
  ],
  [
    "CMIP6 files that were renamed",
    { "CMIP6/{A,B}/{day,mon}/{tas,pr}/$3_2020.nc": { title: "$1", variables: "$3", project: "cmip6" } },
    { CMIP6: 8 },
  ],
  [
    "variables whose folders spell them out",
    { "era5/{temperature,rain}/era5_$1_{2020,2021}.nc": { title: "ERA5 $1", variables: "x$1" } },
    { era5: 4 },
  ],
  [
    "two networks that measure one thing",
    {
      "coast/{brest,vigo}/{2020,2021}.nc": station("Tide gauges", "level"),
      "inland/{basel,bonn}/{2020,2021}.nc": station("River stages", "level"),
    },
    { coast: 4, inland: 4 },
  ],
  [
    "a climatology beside the years",
    { "sst/{2020,2021}/oi_$1.nc": SST, "sst/climatology/normal_{01,02}.nc": { title: "Normals", variables: "mean" } },
    { sst: 2, "sst/climatology": 2 },
  ],
  [
    "stations beside a product of another kind",
    { "{brest,vigo}/gauge_$1_{2020,2021}.nc": station("Tide gauge at $1", "sea_level"), "sst/sst_2020.nc": SST },
    { "(gauge)": 4, sst: 1 },
  ],
  [
    "versions and resolutions in one folder of undated files",
    { "obs/{tg,rr}_{0.1deg,0.25deg}_v{28.0e,29.0e}.nc": { variables: "$1" } },
    { "obs (0.1deg v28.0e)": 2, "obs (0.1deg v29.0e)": 2, "obs (0.25deg v28.0e)": 2, "obs (0.25deg v29.0e)": 2 },
  ],
  [
    "an analysis and a forecast of the same fields, with files that cannot be read between them",
    {
      "met/nordic_{analysis,forecast}_2024010{1,2}.nc": { title: "Nordic $1", variables: "t" },
      "met/nordic_bulletin_2024010{1,2}.bufr": undefined,
    },
    { "met (analysis)": 4, "met (forecast)": 2 },
  ],
  [
    "versions that only a number tells, beside scenarios",
    {
      "ts_{4.06,4.07}/tmp_{2020,2021}.nc": { title: "TS$1 temperature", variables: "tmp" },
      "future/rcp{4.5,8.5}/pr_2050.nc": { title: "Projections for RCP$1", variables: "pr" },
    },
    { "ts_4.06": 2, "ts_4.07": 2, future: 2 },
  ],
  [
    "a model's nests",
    {
      "wrf/out_d01_2024010{1,2}.nc": { title: "WRF", variables: "t", spacing: { size: 9, isRough: true } },
      "wrf/out_d02_2024010{1,2}.nc": { title: "WRF", variables: "t", spacing: { size: 3, isRough: true } },
    },
    { "wrf (d01)": 2, "wrf (d02)": 2 },
  ],
  [
    "daily and monthly means under one title, and a folder for the latest",
    { "{archive,latest}/sst.{day,mon}.{2020,2021}.nc": SST, "wind/w_2020.nc": WIND },
    { "(sst)": 8, wind: 1 },
  ],
  [
    "weather stations with like titles",
    {
      "aws/zug/summit_v1_{2020,2021}.nc": station("Weather station Zugspitze", "t rh", "a"),
      "aws/gap/valley_v2_{2020,2021}.nc": station("Weather station Garmisch valley floor", "t rh sw", "b"),
      "aws/hpb/hill_v1_{2020,2021}.nc": station("Weather station Hoher Peissenberg", "t rh", "c"),
    },
    { aws: 6 },
  ],
  [
    "instruments whose folders are named for site and instrument at once",
    { "arm/{nsa,sgp}/$1{ecor,met}C1.b1/$1$2C1.b1.2024010{1,2}.cdf": { kind: "station", variables: "x$2", area: "$1" } },
    { "arm (ecor)": 4, "arm (met)": 4 },
  ],
];

test.each(LAYOUTS)("finds the products of %s", async (_, layout, products) => {
  const first = await findProducts(layout);
  expect(first.counts).toEqual(products);
  const again = await findProducts(layout, { kept: first.kept });
  expect([again.counts, again.kept, again.asked]).toEqual([products, first.kept, { catalogs: 0, headers: 0 }]);
});

test("a thousand stations cost a few headers, and are kept in one line", async () => {
  const names = Array.from(
    { length: 1000 },
    (_, at) => `s${at.toString(26).replace(/\d/g, (n) => "qrstuvwxyz"[+n]!)}x`,
  );
  const { counts, asked, kept } = await findProducts({
    [`net/{${names.join()}}/obs_$1_2020.nc`]: station("Station $1", "t"),
  });
  expect([counts, kept[0]!.series]).toEqual([{ net: 1000 }, ["net/**/obs_{}_#.nc"]]);
  expect(asked.headers).toBeLessThan(20);
});

describe("once the choice is made", () => {
  const before = { "sst/2020/sst_2020.nc": SST, "era5/t2m/era5_t2m_2020.nc": { title: "ERA5", variables: "t2m" } };

  test.each<[string, Layout, object]>([
    ["a new year joins its product", { "sst/2021/sst_2021.nc": SST }, { sst: 2 }],
    ["renamed files join their product", { "sst/2021/analysis_2021.nc": SST }, { sst: 2 }],
    ["a new product gets its own", { "wind/2021/wind_2021.nc": WIND }, { wind: 1 }],
    ["so does one in a product's folder", { "sst/wind/wind_2021.nc": WIND }, { "sst/wind": 1 }],
    ["and one among its files", { "sst/2020/wind_2020.nc": WIND }, { "sst (wind)": 1 }],
    [
      "a second variable joins the first",
      { "era5/tp/era5_tp_2020.nc": { title: "ERA5", variables: "tp" } },
      { "era5/t2m": 2 },
    ],
  ])("%s", async (_, added, changed) => {
    const { kept } = await findProducts(before);
    expect((await findProducts({ ...before, ...added }, { kept })).counts).toEqual({
      sst: 1,
      "era5/t2m": 1,
      ...changed,
    });
  });
});

test.each([/pr_2020/, /tas_2020/, /model\/tas\/catalog/])("a choice made while %s fails is not kept", async (down) => {
  const layout = { "model/{pr,tas}/$1_2020.nc": { title: "Model", variables: "$1" } };
  const { kept } = await findProducts(layout, { down });
  const settled = kept.filter(({ series }) => series.length > 0);
  expect((await findProducts(layout, { kept: settled })).counts).toEqual({ model: 2 });
});

test("a choice is never kept beside a folder that stays closed", async () => {
  const [layout, down] = [{ "{closed,sst}/$1_2020.nc": SST }, /closed/];
  expect((await findProducts(layout, { down })).kept.map(({ series }) => series)).toEqual([[]]);
});
