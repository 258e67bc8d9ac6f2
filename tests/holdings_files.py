"""Invented portfolio files in each layout, as their makers save them."""

import io

import openpyxl

from curvecast.sources import SourceFile, read_portfolio

TEMPLATE = """id,side,kind,maturity,amount,coupon,frequency,market_value,currency,class,rating,issuer,duration,price,fixing,call_date
bund,asset,bond,2035-08-15,1000000,2.6%,1,,EUR,eea-government,AAA,Germany,,98.5,,
note,asset,frn,2029-03-20,500000,0.8%,4,501000,USD,corporate,A-/Baa1,Alder,2.9,,3.9%,
hybrid,asset,bond,perpetual,200000,5%,1,198000,EUR,corporate,BB+,Birch,,,,2030-06-30
bank,asset,cash,,25000,,,,EUR,,,,,,,
office,asset,property,,,,,900000,EUR,,,,,,,
tax,liability,other,,12000,,,,,,,,,,,
"""  # noqa: E501

TPT = """1_Portfolio_identifying_data;4_Portfolio currency (B);5_Net asset valuation;6_Valuation date;12_CIC code of the instrument;14_Identification code;17_Instrument name;18_Quantity;19_Nominal amount;21_Quotation currency (A);24_Market valuation in portfolio currency  (B);25_Clean market valuation in portfolio currency (B);32_Interest rate type;33_Coupon rate;37_Interest rate / Margin;38_Coupon payment frequency;39_Maturity date;42_Callable / putable;43_Call / put date;46_Issuer name;49_Name of the group of the issuer;52_Issuer country;53_Issuer economic area;55_Covered / not covered;59_Credit quality step;90_Modified Duration to maturity date;97_Market risk interest rate up
LU0000000001;EUR;4000000;2025-12-31;DE11;DE0000000011;Bund 2035;;1000000;EUR;990000;980000;FIXED;2.6;;1;2035-08-15;;;Germany;;DE;1;NC;0;8.4;0.01
LU0000000001;EUR;4000000;2025-12-31;US11;US0000000011;Treasury 2032;;1000000;USD;860000;850000;FIXED;4.125;;2;2032-11-15;;;United States;;US;2;NC;1;5.9;0.01
LU0000000001;EUR;4000000;2025-12-31;LU21;XS0000000011;Alder FRN;;500000;EUR;502000;500500;FLOATING;3.75;1.7;4;2029-03-20;;;Alder Finance;Alder;NL;1;NC;3;0.2;0
LU0000000001;EUR;4000000;2025-12-31;FR25;FR0000000011;Birch hybrid;;400000;EUR;410000;400000;VARIABLE;5;;1;9999-12-31;Cal;2030-06-30;Birch;;FR;1;NC;9;3.9;0
LU0000000001;EUR;4000000;2025-12-31;DE26;DE0000000029;Cedar Pfandbrief;;600000;EUR;540000;540000;FIXED;0.01;;1;2030-01-15;;;Cedar Bank;;DE;1;C;0;3.9;0
LU0000000001;EUR;4000000;2025-12-31;US31;US0000000029;Dogwood Inc;2000;;USD;300000;300000;;;;;;;;Dogwood;;US;2;;9;;0
LU0000000001;EUR;4000000;2025-12-31;LU43;LU0000000029;Elm Liquidity;100;;EUR;250000;250000;;;;;;;;Elm;;LU;1;;9;;0
LU0000000001;EUR;4000000;2025-12-31;XT72;CASH-EUR;Current account;;160000;EUR;160000;160000;;;;;;;;Fir Bank;;LU;1;;2;;0
LU0000000001;EUR;4000000;2025-12-31;XT79;FEES;Fees payable;;;EUR;-4000;-4000;;;;;;;;;;;;;9;;0
LU0000000001;EUR;4000000;2025-12-31;XLE2;FWD-1;Forward USD;;-1000000;USD;-8000;-8000;;;;;2026-03-18;;;Fir Bank;;LU;1;;2;;0
"""  # noqa: E501

PROVIDER = """Larch Global Bond ETF
Fund Holdings as of,"Dec 31, 2025"
Inception Date,"Jul 22, 2002"
Shares Outstanding,"27,350,000.00"
Stock,"-"
\xa0
Name,Sector,Asset Class,Market Value,Weight (%),Notional Value,Par Value,CUSIP,ISIN,Price,Location,Exchange,Currency,Duration,YTM (%),FX Rate,Maturity,Coupon (%),Mod. Duration,Market Currency,Accrual Date
"TREASURY NOTE","Treasury","Fixed Income","1,010,000.00","37.13","1,010,000.00","1,000,000.00","000000AA1","US0000000011","100.50","United States","-","USD","5.80","4.04","1.00","Nov 15, 2032","4.13","5.90","USD","Nov 15, 2022"
"FRANCE (REPUBLIC OF)","Treasury","Fixed Income","1,150,000.00","42.28","1,150,000.00","1,000,000.00","-","FR0000000029","97.00","France","-","USD","7.70","3.40","0.85","May 25, 2034","3.00","7.60","EUR","May 25, 2023"
"TOTAL CAPITAL SA","Industrial","Fixed Income","455,000.00","16.73","455,000.00","500,000.00","-","US0000000037","90.20","France","-","USD","9.10","5.00","1.00","Oct 01, 2037","3.90","9.20","USD","Oct 01, 2017"
"MAPLE 30YR POOL","MBS Pass-Through","Fixed Income","50,000.00","1.84","50,000.00","52,000.00","-","US0000000045","96.00","United States","-","USD","5.00","5.10","1.00","Jan 01, 2055","4.50","5.20","USD","-"
"LARCH CASH FUND","Cash and/or Derivatives","Money Market","30,000.00","1.10","30,000.00","30,000.00","-","US0000000052","1.00","United States","-","USD","0.10","3.90","1.00","-","3.90","0.10","USD","-"
"USD CASH","Cash and/or Derivatives","Cash","28,000.00","1.03","28,000.00","28,000.00","-","-","100.00","United States","-","USD","0.00","0.00","1.00","-","0.00","0.00","USD","-"
"EUR/USD","Cash and/or Derivatives","Forwards","-3,000.00","-0.11","-3,000.00","-950,000.00","-","-","1.17","-","-","USD","0.00","0.00","0.85","Jan 30, 2026","0.00","0.00","EUR","-"
\xa0
"The content herein is owned or licensed by Larch, which manages over 500 million in GBP and other currencies. Holdings are subject to change, and are no recommendation to buy or sell any security. Values in thousands of cases differ from those of the fund's books."
"""  # noqa: E501

BONDS = """ISIN,Description,Nominal,Coupon (%),Maturity date,Price,Currency,S&P,Moody's
XS0000000011,Alder Water,"1,000,000",3.25,2033-03-15,100.15,EUR,A+,Baa1
XS0000000029,Birch Rail,"500,000",2.75,2041-10-21,93.2,EUR,AA,NR
XS0000000037,Cedar Bank,"250,000",0.5,2028-01-31,95.45,EUR,,
"""

FLOWS_DOWN = """Year,Annuities,Endowments,Premiums,Net,Discount factor
2026,310000,120000,50000,380000,0.98
2027,295000,,45000,250000,0.96
2028,270000,90000,40000,320000,0.93
Total,875000,210000,135000,950000,
"""

FLOWS_ACROSS = """Line of business,2026,2027,2028,Total
Annuities,310000,295000,270000,875000
Endowments,120000,,90000,210000
Premiums,50000,45000,40000,135000
Total,380000,250000,320000,950000
"""

UNKNOWN = """Ref,Papier,Gruppe,Bestand,Zins,Ende,Wert
A1,Alder Water,RENTE,1000,3.25,2033-03-15,1012.4
A2,Birch Rail,RENTE,500,2.75,2041-10-01,468.05
A3,Dogwood,AKT,40,,,300
"""


def read(text, name="book.csv", **mapping):
    """The positions and findings of a file's text or bytes, under a mapping's settings."""
    file = SourceFile(name, text if isinstance(text, bytes) else text.encode())
    return read_portfolio(file, holdings={name: mapping} if mapping else None)


def workbook(**sheets):
    """An .xlsx file with rows of cells for each sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def rows(table, *columns):
    """The columns as a list for each position, with None for a gap and dates as text."""
    chosen = table[list(columns)]
    dates = {name: chosen[name].dt.strftime("%Y-%m-%d") for name in chosen.select_dtypes("datetime")}
    chosen = chosen.assign(**dates).astype(object)
    return chosen.where(chosen.notna(), None).values.tolist()


def said(findings, severity="warning"):
    return " ".join(str(finding) for finding in findings if finding.severity == severity)
