"""A plant that vessels supply with bulk materials: the steel plant of Brito and others (2012), made general."""
