"""Writes the fixtures that must come from other programs' writers. Run it in this folder."""
import numpy as np
import pandas as pd
import scipy.io

shop = pd.read_csv("shop.csv", parse_dates=["day"], dtype={"size": "Int64"})
shop.to_csv("shop.csv.gz", index=False, compression={"method": "gzip", "mtime": 0})
german = shop.assign(income=[
    "" if np.isnan(value) else f"{value:,.2f} €".translate(str.maketrans(",.", ".,")) for value in shop.income])
german.to_csv("shop_de.csv", index=False, sep=";", date_format="%d.%m.%Y", encoding="cp1252")
with pd.ExcelWriter("shop.xlsx") as book:
    shop.to_excel(book, sheet_name="Sales", index=False, startrow=2, startcol=1)
    book.sheets["Sales"]["A1"] = "Sales in the first half of 2024"
    shop.head(5).to_excel(book, sheet_name="Five", index=False)

matrix = np.array([[1, -2, 3], [4, 5, -6]])
np.save("c_order.npy", matrix.astype("<f8"))
np.save("fortran_order.npy", np.asfortranarray(matrix.astype(">f4")))
np.save("whole.npy", matrix.astype("<i2"))
np.save("objects.npy", matrix.astype(object))
scipy.io.mmwrite("array.mtx", matrix)
