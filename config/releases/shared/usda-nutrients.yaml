# yaml-language-server: $schema=../../release.schema.json
# Tables 1 and 2, numbered and arranged as in USDA's What We Eat in America. It is laid over nhanes.yaml.
report:
  print: headline   # a lettered table has the headline items in the cells that these tables leave out

printed:
  nutrients-by-sex:
    number: 1
    title: Mean nutrient intakes from food and beverages on one day, by sex and age
    tables: [Sex, Both sexes]
    stub_head: Sex and age (years)
    page: landscape
    notes: &ours
      - Computed by surveycells from the public-use files, for persons with a reliable recall who were not breast-fed.
        The number and arrangement follow What We Eat in America. USDA has not issued or reviewed this table.
    columns: &nutrients
      - [DR1TKCAL, DR1TPROT, DR1TCARB, DR1TSUGR, DR1TFIBE, DR1TTFAT, DR1TSFAT, DR1TMFAT, DR1TPFAT, DR1TCHOL,
         DR1TRET, DR1TVARA, DR1TACAR, DR1TBCAR, DR1TCRYP, DR1TLYCO, DR1TLZ, DR1TVB1, DR1TVB2, DR1TNIAC,
         DR1TVB6, DR1TFA, DR1TFF, DR1TFDFE, DR1TCHL, DR1TVB12, DR1TB12A, DR1TVC, DR1TVD, DR1TATOC, DR1TATOA,
         DR1TVK, DR1TCALC, DR1TPHOS, DR1TMAGN, DR1TIRON, DR1TZINC, DR1TCOPP, DR1TSELE, DR1TPOTA, DR1TSODI,
         DR1TCAFF, DR1TTHEO, DR1TALCO]
      - {head: Saturated fatty acids, items: DR1TS*0}
      - {head: Monounsaturated fatty acids, items: DR1TM*1}
      - {head: Polyunsaturated fatty acids, items: [DR1TP1*, DR1TP2*]}
  nutrients-by-race:
    number: 2
    title: Mean nutrient intakes from food and beverages on one day, by race and ethnicity and age
    tables: [Race and ethnicity]
    stub_head: Race and ethnicity, and age (years)
    page: landscape
    notes: *ours
    columns: *nutrients
