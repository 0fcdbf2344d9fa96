/**
 * The global attributes in which products state their extent, the most standard first.
 * Names match without regard to case, spaces or punctuation.
 */

/** West, south, east, north. */
export const BOX_SPELLINGS = [
  ["geospatial_lon_min", "geospatial_lat_min", "geospatial_lon_max", "geospatial_lat_max"],
  ["westernmost_longitude", "southernmost_latitude", "easternmost_longitude", "northernmost_latitude"],
  ["Westernmost_Easting", "Southernmost_Northing", "Easternmost_Easting", "Northernmost_Northing"],
  ["WestBoundingCoordinate", "SouthBoundingCoordinate", "EastBoundingCoordinate", "NorthBoundingCoordinate"],
  ["westBoundLongitude", "southBoundLatitude", "eastBoundLongitude", "northBoundLatitude"],
  [
    "geospatial_westbound_longitude",
    "geospatial_southbound_latitude",
    "geospatial_eastbound_longitude",
    "geospatial_northbound_latitude",
  ],
  ["west_longitude", "south_latitude", "east_longitude", "north_latitude"],
  ["lon_min", "lat_min", "lon_max", "lat_max"],
  ["min_lon", "min_lat", "max_lon", "max_lat"],
  ["longitude_min", "latitude_min", "longitude_max", "latitude_max"],
  ["minimum_longitude", "minimum_latitude", "maximum_longitude", "maximum_latitude"],
] as const;

/** Longitudes, latitudes: each a pair of numbers, or one number for a station. */
export const RANGE_SPELLINGS = [
  ["lon_range", "lat_range"],
  ["longitude_range", "latitude_range"],
  ["station_longitude", "station_latitude"],
  ["site_longitude", "site_latitude"],
  ["RadarLongitude", "RadarLatitude"],
  ["longitude", "latitude"],
  ["lon", "lat"],
] as const;

/** When a file was made or published. */
export const ISSUE_SPELLINGS = [
  "date_issued",
  "date_created",
  "creation_date",
  "creation_time",
  "date_modified",
] as const;

/** Start, end. Two names stand for a date and its time of day. */
export const TIME_SPELLINGS = [
  [["time_coverage_start"], ["time_coverage_end"]],
  [["RangeBeginningDateTime"], ["RangeEndingDateTime"]],
  [
    ["RangeBeginningDate", "RangeBeginningTime"],
    ["RangeEndingDate", "RangeEndingTime"],
  ],
  [["StartGranuleDateTime"], ["StopGranuleDateTime"]],
  [["StartUTC"], ["EndUTC"]],
  [["start_datetime"], ["end_datetime"]],
  [["start_datetime"], ["stop_datetime"]],
  [
    ["start_date", "start_time"],
    ["stop_date", "stop_time"],
  ],
  [
    ["start_date", "start_time"],
    ["end_date", "end_time"],
  ],
  [
    ["begin_date", "begin_time"],
    ["end_date", "end_time"],
  ],
  [["first_meas_time"], ["last_meas_time"]],
  [["time_start"], ["time_end"]],
  [["sensing_start"], ["sensing_stop"]],
  [["GranuleBeginningDateTime"], ["GranuleEndingDateTime"]],
] as const;
