# Scanned purchases of four brands of yogurt (Jain, Vilcassim and Chintagunta, 1994), as distributed
# with logitr. Prices are in cents an ounce; feat marks a brand that a newspaper featured.
defaults: [/shared/survey@_here_, _self_]
name: yogurt
loader: klrbench.survey.named.described.downloaded
source:
  file: yogurt_raw.csv
  url: https://raw.githubusercontent.com/jhelvy/logitr/e375a1d39015a4d1a7a1ea28f0942c44a4613b10/data-raw/yogurt_raw.csv
  sha256: 9743ec4dcc0bc36b6137420ee6845184a3d98a9a0e7c7d70a5041bd968b95315
  rows: 2412
  cells: "183781c024c09a9b"
choice: choice
alternatives: [dannon, hiland, weight, yoplait]
group: id
panel: true
terms:
  price: {dannon: price.dannon, hiland: price.hiland, weight: price.weight, yoplait: price.yoplait}
  featured: {dannon: feat.dannon, hiland: feat.hiland, weight: feat.weight, yoplait: feat.yoplait}
signs: {price: -1, featured: 1}
money: price
units: {price: US cents an ounce, featured: feature}
attributes: [price]
wtp:
  being featured: [dannon, feat.dannon, price.dannon, -1]
scenario: {price.dannon: 1.2}
