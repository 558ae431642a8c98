// Words for the generated company. People, products and suppliers are random combinations, and stand for nobody real.
const words = (text: string): string[] => text.split(/,\s*/);

export const GIVEN_NAMES =
  words(`Ada, Amir, Ana, Arjun, Astrid, Bea, Bruno, Carmen, Chen, Dara, Diego, Elif, Emil, Esra, Farah, Felix,
  Greta, Hana, Hugo, Ida, Imani, Ivan, Jonas, Kaito, Kira, Lars, Leila, Luca, Maja, Marek, Mei, Nadia, Nils, Noor, Omar, Paula,
  Priya, Rafael, Rosa, Sami, Sofia, Tariq, Theo, Uma, Vera, Wei, Yara, Zoë`);

export const SURNAMES =
  words(`Abara, Alvarez, Berg, Bianchi, Castro, Dahl, Demir, Dubois, Eze, Fischer, Fontaine, García, Haddad,
  Holm, Ito, Jansen, Kaya, Keller, Kim, Kowalski, Larsen, Lindqvist, Mehta, Moreau, Müller, Nakamura, Novak, Okafor, Oliveira,
  Park, Petrov, Rahman, Ricci, Romero, Sato, Silva, Singh, Tanaka, Varga, Visser, Weber, Wójcik, Yilmaz, Zhang`);

/** A city with an office, its country and language, and a city that people commute from. */
export const CITIES = [
  'Oslo, Norway, Norwegian, Drammen',
  'Cologne, Germany, German, Bonn',
  'Lisbon, Portugal, Portuguese, Sintra',
  'Lyon, France, French, Vienne',
  'Kraków, Poland, Polish, Wieliczka',
  'Osaka, Japan, Japanese, Kobe',
  'Munich, Germany, German, Augsburg',
  'Madrid, Spain, Spanish, Getafe',
  'Turin, Italy, Italian, Moncalieri',
  'Dublin, Ireland, English, Bray',
  'Utrecht, Netherlands, Dutch, Zeist',
  'Recife, Brazil, Portuguese, Olinda',
].map(words);

export const DEPARTMENTS: [string, string[]][] = [
  ['Robotics', words('Control theory, C programming, Kinematics, Computer vision, Safety testing')],
  ['Cloud Services', words('Databases, Networking, Site reliability, Cryptography, API design')],
  ['Devices', words('Circuit design, Firmware, Thermal design, Radio, Prototyping')],
  ['Analytics', words('Statistics, Forecasting, Visualisation, Data modelling, Experiments')],
  ['Energy', words('Power electronics, Battery chemistry, Grid codes, Simulation, Field service')],
  ['Health', words('Signal processing, Clinical trials, Regulation, Usability, Optics')],
];

export const PROJECT_WORDS =
  words(`Alder, Aspen, Basalt, Beacon, Birch, Cedar, Comet, Coral, Delta, Ember, Fjord, Flint, Garnet, Harbor,
  Heron, Indigo, Juniper, Kestrel, Lark, Linden, Maple, Meadow, Nimbus, Onyx, Opal, Orchid, Pebble, Quartz, Raven, Reef, Saffron,
  Sequoia, Slate, Tundra, Umber, Vale, Willow, Wren, Yarrow, Zephyr`);

export const COMPONENTS =
  words(`Battery pack, Camera module, Circuit board, Cooling fan, Display panel, Drive motor, Flash memory,
  Gearbox, Housing, Inverter, Lens, Lidar unit, Microcontroller, Power supply, Pressure sensor, Radio module, Rack server,
  Solar cell, Switchgear, Touch screen, Transformer, Valve, Wiring harness, Wheel assembly`);

export const SUPPLIER_WORDS = [
  words('Northmoor, Bluefen, Ironvale, Redholt, Silverby, Oakmere, Eastwick, Stonereach'),
  words('Components, Electronics, Works, Supply, Industries'),
];
